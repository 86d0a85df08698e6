# Written by .ci/stubs.py. Do not edit.

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from ._call import Data, ModelLike, Models, Path
from ._report import FitReport, Report

def assert_conforms(
    function: Callable[..., Any],
    model: ModelLike = ...,
    *,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    tolerance: str | float | None = ...,
    require: Literal["exact", "printed", "uncertainty"] | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    salinity_range: str | float | Sequence[str | float] | None = ...,
    allow: str | float | Sequence[str | float] | None = ...,
    setup: str | float | Sequence[str | float] | None = ...,
    answer_prefix: str | None = ...,
    sentinel: str | float | Sequence[str | float] | None = ...,
    grade_extrapolated: bool | None = ...,
    above_critical: Literal["refuse", "zero"] | None = ...,
    allow_partial: bool | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Does what `conform` does, and raises `AssertionError` with the diagnosis unless it passes.

    Args:
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        tolerance: Every deviation must be within this many mN/m, or a share of σ such as 2%
        require: The grade that passes [default: exact]
        from_: The lowest temperature to grade, with its unit, as in -25C
        to: The highest temperature to grade
        salinity_range: Grade only these salinities, in g/kg
        allow: Pin one known fault, as in wrong-constant:Tc=647.15; may be repeated
        setup: Python code to run after the imports; may be repeated
        answer_prefix: Only lines of the command's output that start with this are answers
        sentinel: A number that stands for a refusal, such as -9999; may be repeated
        grade_extrapolated: Also grade where the source allows extrapolation, as for supercooled water
        above_critical: What the subject must do above the critical temperature
        allow_partial: Accept a file of values that leaves part of the range untested
        column: Give a column of the file its role, as in sigma=gamma; may be repeated
        sheet: The sheet of the file, if it is a workbook
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def audit(
    path: Path,
    model: ModelLike | None = ...,
    *,
    salinity: str | float | None = ...,
    irregular: bool | None = ...,
    rounded_temperatures: bool | None = ...,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Finds the errors of copying in a document that has a table of a model's values.

    Args:
        salinity: The salinity of a table that states none: 35 (g/kg) or 35psu
        irregular: The rows may stand in any order, and with any gaps
        rounded_temperatures: σ was computed before the temperatures were rounded, as in a table by pressure
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        column: Give a column its role: temperature, salinity, sigma, calculated, recommended, uncertainty or difference
        sheet: The sheet of a workbook, by name or number
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def check(
    models: Models | None = ...,
    *,
    each: Path | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    baseline: Path | None = ...,
    extrapolate: bool | None = ...,
    require_proof: bool | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Checks that models reproduce their published values and behave physically.

    By default it checks the three IAPWS models.

    Args:
        each: Check one model for each row of this table, whose columns replace the constants of MODEL
        sheet: The sheet of that file, by name or number, if it is a workbook
        table: The table of that file, counting from 1, if it has several
        cells: Read only this rectangle of that file, as a spreadsheet names it
        where: Check only the rows with this value, in any letter case, as in substance=water; may be repeated
        baseline: An earlier JSON result of check; only a new or worse failure then fails the run
        extrapolate: Check the physical properties on to Tc, past the end of a model's range
        require_proof: Fail a physical property that could only be sampled, and not proved; on unless =false
        from_: The lowest temperature to work on, with its unit, as in -25C
        to: The highest temperature to work on
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def compare(
    models: Models | None = ...,
    data: Data = ...,
    *,
    study: Path | None = ...,
    refit: bool | None = ...,
    require_better_than: ModelLike | None = ...,
    significance: str | float | None = ...,
    unweighted: bool | None = ...,
    set_offsets: bool | None = ...,
    independent_errors: bool | None = ...,
    require_proof: bool | None = ...,
    substance: str | float | None = ...,
    critical_temperature: str | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    deviation: Literal["absolute", "percent"] | None = ...,
    exclude_set: str | float | Sequence[str | float] | None = ...,
    screen: str | float | None = ...,
    skip_step: str | float | Sequence[str | float] | None = ...,
    rescale_to: str | float | Sequence[str | float] | None = ...,
    require_purity: bool | None = ...,
    max_residual: str | float | None = ...,
    weight_before: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    scale: str | float | None = ...,
    uncertainty: str | float | None = ...,
    coverage_factor: str | float | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Ranks models on `data`. By default it ranks every correlation on the IAPWS values.

    Args:
        study: A file that holds the data and their treatment; a flag given here overrides it
        refit: Fit each model to the data first, and rank by cross-validated error
        require_better_than: Exit 1 unless every other model named is better than this one, and physically sound
        significance: The p-value that the test must be below; with 1, the lower score alone decides [default: 0.05]
        unweighted: Ignore the uncertainties that the rows state
        set_offsets: Allow for the error that the rows of each data set share; on unless =false
        independent_errors: Fit by plain least squares, as other software does, with every row as independent
        require_proof: Fail a physical property that could only be sampled, and not proved; on unless =false
        substance: Use the formulas as forms for this liquid, such as ethanol
        critical_temperature: Its critical temperature, as in 514.71K; not needed for a built-in substance
        from_: The lowest temperature to work on, with its unit, as in -25C
        to: The highest temperature to work on
        deviation: How plots show deviations: in mN/m (absolute), or in per cent of the model's σ
        exclude_set: Leave out a data set; may be repeated
        screen: Take all the steps below as a published procedure does: kalova-mares
        skip_step: Leave out a step of that procedure; may be repeated
        rescale_to: Rescale relative measurements to a value (20C=72.85), a model, or `absolute` for a fit to the other rows; may be repeated
        require_purity: Drop each set that states no purity
        max_residual: Drop each set that has a point further than this from the fit, in mN/m
        weight_before: Multiply the weight of the sets from before a year, as in 1920=0.5
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        column: Give a column its role, as in sigma=gamma, temperature=1, salinity=none, or sigma=2,3,4 for replicates; may be repeated
        sheet: The sheet of a workbook, by name or number
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        scale: The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
        uncertainty: The expanded uncertainty of rows that state none: 0.1 (mN/m) or 0.5%
        coverage_factor: The coverage factor of the uncertainties as given: 1 if standard, 2 if expanded
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def conform(
    function: Callable[..., Any],
    model: ModelLike = ...,
    *,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    tolerance: str | float | None = ...,
    require: Literal["exact", "printed", "uncertainty"] | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    salinity_range: str | float | Sequence[str | float] | None = ...,
    allow: str | float | Sequence[str | float] | None = ...,
    setup: str | float | Sequence[str | float] | None = ...,
    answer_prefix: str | None = ...,
    sentinel: str | float | Sequence[str | float] | None = ...,
    grade_extrapolated: bool | None = ...,
    above_critical: Literal["refuse", "zero"] | None = ...,
    allow_partial: bool | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Grades `function(T)`, or `function(T, S)` for seawater, and names its fault if it has one.

    It is called with floats in K and g/kg, and should return mN/m. For other units, give
    `temperature_unit`, `salinity_unit` or `sigma_unit`. An exception, `None` or NaN is a refusal.

    Args:
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        tolerance: Every deviation must be within this many mN/m, or a share of σ such as 2%
        require: The grade that passes [default: exact]
        from_: The lowest temperature to grade, with its unit, as in -25C
        to: The highest temperature to grade
        salinity_range: Grade only these salinities, in g/kg
        allow: Pin one known fault, as in wrong-constant:Tc=647.15; may be repeated
        setup: Python code to run after the imports; may be repeated
        answer_prefix: Only lines of the command's output that start with this are answers
        sentinel: A number that stands for a refusal, such as -9999; may be repeated
        grade_extrapolated: Also grade where the source allows extrapolation, as for supercooled water
        above_critical: What the subject must do above the critical temperature
        allow_partial: Accept a file of values that leaves part of the range untested
        column: Give a column of the file its role, as in sigma=gamma; may be repeated
        sheet: The sheet of the file, if it is a workbook
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def fit(
    model: ModelLike,
    data: Data = ...,
    *,
    study: Path | None = ...,
    fix: str | Sequence[str] | Mapping[str, Any] | None = ...,
    free: str | Sequence[str] | Mapping[str, Any] | None = ...,
    unweighted: bool | None = ...,
    set_offsets: bool | None = ...,
    independent_errors: bool | None = ...,
    absolute_sigma: bool | None = ...,
    bootstrap: str | float | None = ...,
    seed: str | float | None = ...,
    require_proof: bool | None = ...,
    substance: str | float | None = ...,
    critical_temperature: str | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    deviation: Literal["absolute", "percent"] | None = ...,
    exclude_set: str | float | Sequence[str | float] | None = ...,
    screen: str | float | None = ...,
    skip_step: str | float | Sequence[str | float] | None = ...,
    rescale_to: str | float | Sequence[str | float] | None = ...,
    require_purity: bool | None = ...,
    max_residual: str | float | None = ...,
    weight_before: str | Sequence[str] | Mapping[str, Any] | None = ...,
    bins: str | float | None = ...,
    save: Path | None = ...,
    round: bool | None = ...,
    range: str | float | Sequence[str | float] | None = ...,
    salinity_range: str | float | Sequence[str | float] | None = ...,
    name: str | None = ...,
    citation: str | None = ...,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    scale: str | float | None = ...,
    uncertainty: str | float | None = ...,
    coverage_factor: str | float | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> FitReport:
    """Fits the parameters of a form or a model to `data`, by default the IAPWS values.

    The result has the fitted correlation as `.model`. Its `.save("refit.toml")` keeps it.

    Args:
        study: A file that holds the data and their treatment; a flag given here overrides it
        fix: Hold a parameter, at its own value or at this one; may be repeated
        free: Fit a constant too, Tc included, from its own value or from this one; may be repeated
        unweighted: Ignore the uncertainties that the rows state
        set_offsets: Allow for the error that the rows of each data set share; on unless =false
        independent_errors: Fit by plain least squares, as other software does, with every row as independent
        absolute_sigma: With independent_errors=True, take the standard errors from the stated uncertainties, not scaled by the reduced χ²
        bootstrap: Widen the 95 % intervals to those of this many refits to resampled data
        seed: The seed of the resampling [default: 0]
        require_proof: Fail a physical property that could only be sampled, and not proved; on unless =false
        substance: Use the formulas as forms for this liquid, such as ethanol
        critical_temperature: Its critical temperature, as in 514.71K; not needed for a built-in substance
        from_: The lowest temperature to work on, with its unit, as in -25C
        to: The highest temperature to work on
        deviation: How plots show deviations: in mN/m (absolute), or in per cent of the model's σ
        exclude_set: Leave out a data set; may be repeated
        screen: Take all the steps below as a published procedure does: kalova-mares
        skip_step: Leave out a step of that procedure; may be repeated
        rescale_to: Rescale relative measurements to a value (20C=72.85), a model, or `absolute` for a fit to the other rows; may be repeated
        require_purity: Drop each set that states no purity
        max_residual: Drop each set that has a point further than this from the fit, in mN/m
        weight_before: Multiply the weight of the sets from before a year, as in 1920=0.5
        bins: Give the scatter in bins of this width in K, as in 10, or 10,100C,30 for wider ones above
        save: Write the result as a model file, with its covariance and provenance
        round: Round its constants to the fewest digits that move the curve by less than 1 % of its uncertainty
        range: Its range, as in -25C Tc [default: that of the data]
        salinity_range: Its salinities, as in 0 40 [default: those of the data]
        name: Its name in reports
        citation: How it is to be cited
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        column: Give a column its role, as in sigma=gamma, temperature=1, salinity=none, or sigma=2,3,4 for replicates; may be repeated
        sheet: The sheet of a workbook, by name or number
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        scale: The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
        uncertainty: The expanded uncertainty of rows that state none: 0.1 (mN/m) or 0.5%
        coverage_factor: The coverage factor of the uncertainties as given: 1 if standard, 2 if expanded
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def reduce(
    data: Data,
    model: ModelLike | None = ...,
    *,
    method: Literal["absolute", "two-zone", "relative"] | None = ...,
    diameter: str | float | None = ...,
    contact_angle: str | float | None = ...,
    gravity: str | float | None = ...,
    density: str | float | None = ...,
    salinity: str | float | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    ambient_height: str | float | None = ...,
    ambient_temperature: str | None = ...,
    ambient_density: str | float | None = ...,
    reference_temperature: str | None = ...,
    reference_height: str | float | None = ...,
    reference_sigma: str | float | None = ...,
    reference_density: str | float | None = ...,
    meniscus: bool | None = ...,
    air: bool | None = ...,
    two_density: bool | None = ...,
    u_height: str | float | None = ...,
    u_diameter: str | float | None = ...,
    u_contact_angle: str | float | None = ...,
    u_gravity: str | float | None = ...,
    u_density: str | float | None = ...,
    u_temperature: str | float | None = ...,
    include_slope: bool | None = ...,
    u_ambient_height: str | float | None = ...,
    u_ambient_temperature: str | float | None = ...,
    u_reference_height: str | float | None = ...,
    u_reference_sigma: str | float | None = ...,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    scale: str | float | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Turns readings of capillary rise into σ with its uncertainty. The result has them as `rows`.

    `data` is a path, a data frame, or a dict of headings and columns.

    Args:
        method: The equation [default: absolute]
        diameter: The bore of the capillary, as in 0.364mm
        contact_angle: The contact angle [default: 0]
        gravity: The local gravity in m/s² [default: standard gravity]
        density: The density of the liquid at one temperature, less that of the gas from 100 °C up: 1024.8 (kg/m³) or 1.0248g/cm3 [default: pure water's]
        salinity: The salinity of rows that state none: 35 (g/kg) or 35psu
        from_: The lowest temperature to work on, with its unit, as in -25C
        to: The highest temperature to work on
        ambient_height: The height of the column below the chamber, as in 60mm
        ambient_temperature: Its temperature, as in 20C
        ambient_density: Its density [default: `density`, or pure water's]
        reference_temperature: The temperature of the reference reading, as in 0C
        reference_height: Its height, as in 24.87mm [default: the mean of each set's rows at that temperature]
        reference_sigma: Its σ in mN/m [default: the model's]
        reference_density: Its density [default: that of its rows, `density`, or pure water's]
        meniscus: Add the liquid in the meniscus: d/6 at a contact angle of 0
        air: Subtract the density of the air, or from 100 °C up that of the vapour
        two_density: In the relative method, give the reference height its own density
        u_height: Of one reading, as in 0.01mm
        u_diameter: As in 0.001mm or 0.3%
        u_contact_angle: In degrees
        u_gravity: In m/s², or in %
        u_density: In kg/m³, or in %
        u_temperature: As in 0.02K
        include_slope: Let `u_temperature` also act through the model's ∂σ/∂T, for σ at the stated temperature; on unless =false
        u_ambient_height: [default: `u_height`]
        u_ambient_temperature: As in 0.5K
        u_reference_height: Of one reading [default: `u_height`]
        u_reference_sigma: In mN/m, or in %
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        column: Give a column its role, as in sigma=gamma, temperature=1, salinity=none, or sigma=2,3,4 for replicates; may be repeated
        sheet: The sheet of a workbook, by name or number
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        scale: The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """

def validate(
    data: Data = ...,
    model: ModelLike | None = ...,
    *,
    study: Path | None = ...,
    salinity: str | float | None = ...,
    model_uncertainty: str | float | None = ...,
    tolerance: str | float | None = ...,
    decision_rule: Literal["guard-band", "simple"] | None = ...,
    temperature_uncertainty: str | float | None = ...,
    date_order: Literal["dmy", "mdy", "ymd"] | None = ...,
    allow_outside: str | float | None = ...,
    allow_partial: bool | None = ...,
    deviation: Literal["absolute", "percent"] | None = ...,
    from_: str | None = ...,
    to: str | None = ...,
    temperature_unit: str | float | None = ...,
    sigma_unit: str | float | None = ...,
    salinity_unit: str | float | None = ...,
    column: str | Sequence[str] | Mapping[str, Any] | None = ...,
    sheet: str | float | None = ...,
    table: str | float | None = ...,
    cells: str | float | None = ...,
    where: str | Sequence[str] | Mapping[str, Any] | None = ...,
    temperature: str | None = ...,
    scale: str | float | None = ...,
    uncertainty: str | float | None = ...,
    coverage_factor: str | float | None = ...,
    out: Path | None = ...,
    plot_format: Literal["svg", "png"] | None = ...,
    meta: str | Sequence[str] | Mapping[str, Any] | None = ...,
    title: str | None = ...,
    sign: str | float | Sequence[str | float] | None = ...,
    reference_data: Path | None = ...,
) -> Report:
    """Judges measurements against a model: by default water, or seawater if they have salt.

    `data` is a path, a data frame, a dict of headings and columns, or a list of these. Headings
    carry their units as in a file, such as "t (°C)" and "sigma (mN/m)".

    Args:
        study: A file that holds the data and their treatment; a flag given here overrides it
        salinity: The salinity of rows that state none: 35 (g/kg) or 35psu
        model_uncertainty: The model's expanded uncertainty at every row, in place of its own: 0.2 (mN/m) or 0.5%
        tolerance: Judge conformity with this tolerance, in place of agreement by Eₙ: 0.5 (mN/m), or 1% of the model's σ
        decision_rule: How the combined uncertainty U counts against the tolerance [default: guard-band]
        temperature_uncertainty: Add the effect of this expanded uncertainty of the temperature to each U: 0.2 (K), 0 for none, or `column` for the file's own [default: the file's own, unless U is called combined]
        date_order: How to read dates like 03/04/2026 [default: the only order that fits them all]
        allow_outside: Pass although this many rows fail: 3, or 5% of those judged
        allow_partial: Pass although some rows are unjudged: out of range, or with no uncertainty or too large a one
        deviation: How plots show deviations: in mN/m (absolute), or in per cent of the model's σ
        from_: The lowest temperature to work on, with its unit, as in -25C
        to: The highest temperature to work on
        temperature_unit: K, C or F
        sigma_unit: mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
        salinity_unit: g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
        column: Give a column its role, as in sigma=gamma, temperature=1, salinity=none, or sigma=2,3,4 for replicates; may be repeated
        sheet: The sheet of a workbook, by name or number
        table: The table to read, counting from 1, if the file has several
        cells: Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
        where: Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
        temperature: The temperature of rows that state none, with its unit, as in 25C
        scale: The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
        uncertainty: The expanded uncertainty of rows that state none: 0.1 (mN/m) or 0.5%
        coverage_factor: The coverage factor of the uncertainties as given: 1 if standard, 2 if expanded
        out: Also write report.md, report.json, report.html and the plots into this folder
        plot_format: The format of the plot files
        meta: A line for the report's heading, such as laboratory=Plzeň; may be repeated
        title: The title of the report
        sign: End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
        reference_data: Use this folder in place of the embedded reference data
    """
