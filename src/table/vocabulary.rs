//! The words by which headings are known, for every command that reads a table.
//!
//! Each list is in lower case, with spaces between its words. Beside English, the lists cover German,
//! French, Spanish, Czech, Polish and Russian, in the forms that stand in headings.

/// Words that do not change which quantity a column holds.
pub const FILLERS: &str = "in of the value values measured meas exp expt experimental obs observed mean avg \
    average l liquid sat saturation recommended de du del la der des значение коэффициент коэф \
    współczynnik coeficiente coefficient";

pub const TEMPERATURE: &str = "t temp temperature temperatur température temperatura teplota theta \
    т темп температура wassertemperatur lufttemperatur raumtemperatur";
/// The temperature is that of the liquid itself.
pub const SAMPLE: &str =
    "water sample liquid actual wasser wassertemperatur eau agua vody wody воды";
/// The temperature is that of something else, or is only a setting.
pub const SURROUNDINGS: &str = "air bath jacket wall gas vapour vapor dew thermostat set setpoint \
    nominal target min max luft lufttemperatur raumtemperatur ambiante aire ambiente vzduchu \
    powietrza otoczenia воздуха";

pub const SIGMA: &str = "sigma tension st sft ift surfacetension surftension surftens surften \
    oberflächenspannung oberflaechenspannung tensión натяжение натяжения";
/// These mean σ only beside a word of [`SURFACE`]. Alone, most mean a voltage.
pub const TENSION: &str = "tens ten napětí napeti napięcie napięcia napiecie";
pub const SURFACE: &str = "surface surf superficielle superficial povrchové povrchove povrchového \
    powierzchniowe powierzchniowego поверхностное поверхностного поверхн пов";
pub const SALINITY: &str =
    "salinity salinität salzgehalt salinité salinidad salinita zasolenie соленость солёность";

/// Names of an uncertainty that is taken to be an expanded one.
pub const EXPANDED: &str = "u uc ur unc uncert uncertainty uncertainties pm ci unsicherheit \
    messunsicherheit incertitude incertidumbre nejistota niepewność погрешность неопределенность \
    неопределённость";
/// Only these say of themselves that they are the uncertainty of the table's result.
pub const UNCERTAINTY: &str = "u uc ur unc uncert uncertainty uncertainties";
/// Names of a standard uncertainty.
pub const STANDARD: &str = "std stdev stddev sd sem se stderr standard standardabweichung \
    směrodatná standardowe estándar ско";
/// Names of a standard uncertainty that is already that of a mean.
pub const STANDARD_ERROR: &str = "sem se stderr err error u uc ur unc uncert uncertainty";
/// These may as well mean a deviation from a model.
pub const DOUBTFUL: &str = "err error delta dsigma fehler erreur chyba błąd";
pub const RELATIVE: &str = "r rel relative ur";
/// Words that may stand in the name of an uncertainty, beside those above.
pub const QUALIFIERS: &str = "c combined expanded total abs absolute dev deviation 95 measurement at \
    confidence level interval estimated odchylka odchylenie desviación";

/// The values are those of the people who made the file.
pub const OWN: &str = "this our ours own present my";
pub const MEASURED: &str = "measured meas measurement exp expt experiment experimental obs observed \
    gemessen messwert mesuré mesurée mesure expérimentale medida medido naměřené měřené zmierzone \
    эксп эксперимент изм измеренное";
/// The values are the output of some code.
pub const COMPUTED: &str = "calc calcd calculated computed berechnet calculé calculée calculado \
    calculada vypočtené obliczone расч расчет расчёт";
/// The values follow from an equation.
pub const MODELLED: &str = "model fit fitted predicted equation eqn formula";
/// The values were looked up.
pub const PUBLISHED: &str = "iapws lit literature expected theory theor theo theoretical tabulated tab \
    table handbook crc nist accepted published recommended literatur literaturwert tabellenwert \
    sollwert théorique littérature teórico teórica literatura tabulka tabulkové tabelované \
    tablicowe teoretyczne табл табличное теор справочное лит";
/// Every way to say that the values were not measured.
pub const NOT_MEASURED: [&str; 3] = [COMPUTED, MODELLED, PUBLISHED];
pub const MEAN: &str = "mean avg average mittelwert moyenne media průměr średnia среднее ср";
/// With a number, these name one of several replicates.
pub const REPLICATE: &str = "run trial rep replicate repeat reading measurement test no messung";

pub const DIFFERENCE: &str =
    "residual resid diff difference deviation dev abweichung écart отклонение";
pub const SLOPE: &str = "slope d dt";
/// These are in the unit of σ, and are other quantities.
pub const OTHER_TENSION: &str = "excess interfacial pressure modulus spreading adhesion polar \
    dispersive correction bias offset tolerance limit margin range accuracy precision resolution";
pub const REFERENCE: &str = "ref reference calibration 0";
pub const AMBIENT: &str = "amb ambient room";

pub const HEIGHT: &str = "h height rise";
/// The reading at the meniscus, from which that at the free surface is subtracted.
pub const UPPER_LEVEL: &str = "top upper meniscus";
pub const LOWER_LEVEL: &str = "surface bottom lower level zero base";

/// In order of preference.
pub const SET: &str = "set dataset series doi source author authors lab laboratory reference ref";
pub const COUNT: &str = "n count readings replicates repeats repetitions";
pub const TIME: &str = "time elapsed age zeit temps tiempo čas czas время";
/// The names of each unit of time, and the seconds in it.
pub const TIME_UNITS: [(&str, f64); 4] = [
    ("ms msec milliseconds мс", 0.001),
    ("s sec secs second seconds с сек", 1.0),
    ("min mins minute minutes мин", 60.0),
    ("h hr hour hours ч", 3600.0),
];
pub const DATE: &str = "date datum day timestamp datetime fecha дата";
/// Columns that describe a row, even where their cells are numbers.
pub const LABELS: &str = "operator analyst instrument device serial probe sample batch lot run no id \
    index remark remarks comment comments note notes";
/// Columns that say what was measured, or with what. A series has one value of each.
pub const SPECIMEN: &str = "instrument device sample batch lot charge liquid fluid substance";
/// The results of a regression, which often stand below the data.
pub const REGRESSION: &str = "slope intercept r2 r² rsq";
/// The labels of a line that sums up the rows above it.
pub const SUMMARIES: &str =
    "total totals subtotal sum mean average avg median min max minimum maximum count sd std stdev";
/// Columns of free text, which may speak of anything.
pub const REMARKS: &str = "remark remarks comment comments note notes";
/// Columns that say which liquid a row is about.
pub const SUBSTANCE: &str = "liquid fluid substance compound solvent";

/// Whether `word` is in the list `vocabulary`.
pub fn is_among(word: &str, vocabulary: &str) -> bool {
    // Bytes are split much faster than characters.
    let mut known = vocabulary.as_bytes().split(|byte| *byte == b' ');
    known.any(|known| known == word.as_bytes())
}
