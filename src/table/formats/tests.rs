//! What the tables of a document become. Each expected text is what the typeset page shows.

use itertools::Itertools;

use super::*;

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Sheet>> {
    Content::of(bytes.as_ref(), None)?.into_sheets()
}

/// Each sheet as its rows, `line:cell|cell`, with a space between them. A copy is in brackets.
#[track_caller]
fn tables(text: impl AsRef<[u8]>) -> Vec<String> {
    let row = |record: crate::table::Record<'_>| {
        let cell = |column| match (record.is_copy(column), record.cell(column).text()) {
            (true, text) => format!("[{text}]"),
            (false, text) => text.into(),
        };
        format!(
            "{}:{}",
            record.line(),
            (0..record.len()).map(cell).join("|")
        )
    };
    let sheets = read(text).unwrap();
    Vec::from_iter(
        sheets
            .iter()
            .map(|sheet| sheet.records(0..sheet.len()).map(row).join(" ")),
    )
}

fn tabular(columns: &str, body: &str) -> String {
    format!("\\begin{{tabular}}{{{columns}}}{body}\\end{{tabular}}")
}

#[test]
fn a_latex_cell_reads_as_it_is_printed() {
    for (source, printed) in [
        (r"$\sigma$, $10^{-3}\,\frac{N}{m}$", "σ, 10^-3 N/m"),
        (r"$\sigma, \frac{\text{мН}}{\text{м}}$", "σ, мН/м"),
        (r"$\sigma_\mathrm{exp}$", "σ_exp"),
        (r"$\sigma^{\text{табл}}$", "σ^табл"),
        (r"$\sigma_{\sigma}$", "σ_σ"),
        (r"$\frac{mN}{m \cdot K}$", "mN/(m · K)"),
        (r"$t$ / $^\circ$C", "t / °C"),
        (r"$t$, $^{\circ} C$", "t, °C"),
        (r"$t$, $^0C$", "t, °C"),
        (r"{$\gamma$ / \si{\milli\newton\per\metre}}", "γ / mN/m"),
        (
            r"\unit[per-mode=symbol]{\milli \joule \per \square\metre}",
            "mJ/m^2",
        ),
        (r"\SI{25}{\degreeCelsius}", "25 °C"),
        (r"\num[round-mode=places]{7.19e-2}", "7.19e-2"),
        (r"$71{,}9 \pm 0{,}4$", "71,9 ± 0,4"),
        (r"$7.19\times10^{-2}$", "7.19×10^-2"),
        (r"78.321\,498", "78.321\u{2009}498"),
        (r"$- 5.5$", "-5.5"),
        (r"--5.5", "–5.5"),
        (r"\phantom{1}5.5", "5.5"),
        (
            r"\cellcolor[gray]{0.9}\textcolor{red}{\textbf{72.1}}",
            "72.1",
        ),
        (r"72.1$^{2}$", "72.1"),
        (r"72.10\textsuperscript{2}", "72.10"),
        (r"72.1\tnote{a}\footnote{At 1 bar} \cite{a2}", "72.1"),
        (r"\makecell[c]{$T$\\ (K)}", "T (K)"),
        (
            r#"Oberfl\"achenspannung, nap\v{e}t\'{\i}"#,
            "Oberflächenspannung, napětí",
        ),
        (r"0.5\,\%", "0.5 %"),
        // None of these may pass for a plain number.
        (r"\sqrt{2}", r"\sqrt 2"),
        (r"$\approx 72$", "≈ 72"),
        (r"\sout{60}", "~~60~~"),
    ] {
        assert_eq!(latex::plain_text(source), printed, "{source}");
    }
}

#[test]
fn an_html_or_markdown_cell_reads_as_it_is_shown() {
    let mathml = "<math><semantics><mrow><msub><mi>&#963;</mi> <mi>w</mi></msub><mfrac><mi>mN</mi>\
                  <mi>m</mi></mfrac></mrow><annotation>\\sigma_w</annotation></semantics></math>";
    for (source, shown) in [
        ("&sigma; (mN&nbsp;m<sup>&minus;1</sup>)", "σ (mN m^−1)"),
        ("<i>t</i> (<sup>o</sup>C)<sup>a</sup>", "t (°C)"),
        (
            "&gamma;<sub>exp</sub><br>10<sup>-3</sup> N/m",
            "γ_exp 10^-3 N/m",
        ),
        ("72.1<sup>1</sup>", "72.1"),
        ("10<sup><a href='#n'>1</a></sup>", "10"),
        ("72.1<sup class=reference>[12]</sup>", "72.1"),
        (
            "<span style='display: none'><span>7</span>001</span>72.1",
            "72.1",
        ),
        ("<del>60</del>", "~~60~~"),
        (
            "<img alt='{\\displaystyle \\sigma }' aria-hidden=true>",
            "σ",
        ),
        ("<script type='math/tex'>\\gamma</script>", "γ"),
        (mathml, "σ_w mN/m"),
        (r"\(\sigma\), $\frac{mN}{m}$", "σ, mN/m"),
        ("**72.1**[^1]", "72.1"),
        ("<0.1", "<0.1"),
        ("sigma_mN_m", "sigma_mN_m"),
    ] {
        assert_eq!(plain(source), shown, "{source}");
    }
}

#[test]
fn a_latex_document_gives_its_tables_and_not_its_prose() {
    let text = r"\documentclass{article}
\newcommand{\mc}[2]{\multicolumn{#1}{c}{#2}} \def\st{\sigma}
\begin{document} Water at 25 C \\ has 72 \& more. \begin{align} a &= 1 \\ b &= 2 \end{align}
% \begin{tabular}{cc} 1 & 2 \\ \end{tabular}
\iffalse \begin{tabular}{cc} 3 & 4 \\ \end{tabular} \fi
\begin{table}[h] \begin{tabularx}{\textwidth}{|*{3}{c|}} \toprule
\multirow{2}{*}{$T$} & \mc{2}{$\st$} \\ \cmidrule(lr){2-3}
 & mean & \begin{tabular}[c]{@{}c@{}}U\\ (\%)\end{tabular} \\[2pt]
\midrule
20 & 72.7 % & 60 \\
 & 0.1 \\
% 25 & 60 & 0.1 \\
\bottomrule \end{tabularx} \caption{Results at \SI{1}{\Pa}} \end{table}
\end{document} \begin{tabular}{cc} 5 & 6 \end{tabular}";
    assert_eq!(tables(text), ["7:T|σ|σ 8:[T]|mean|U (%) 10:20|72.7|0.1"]);
    let about = &read(text).unwrap()[0].about;
    assert_eq!(about.caption.as_deref(), Some("Results at 1 Pa"));
    assert_eq!(about.kind.to_string(), "the table at line 6");
}

#[test]
fn a_longtable_has_its_head_once() {
    let text = r"\begin{longtable}{cc} \caption{All} \\
T & s \\ \endfirsthead
T & again \\ \endhead
& continued \\ \endfoot
& end \\ \endlastfoot
1 & 2 \\
\end{longtable}";
    assert_eq!(tables(text), ["2:T|s 6:1|2 5:|end"]);
}

#[test]
fn the_parts_of_a_number_in_two_columns_are_joined() {
    let body = r"T & \multicolumn{2}{c}{s} & U \\ 20 & 72 & 75 & 1";
    assert_eq!(
        tables(tabular(r"c r@{.}l c<{\%}", body)),
        ["1:T|s|U 1:20|72.75|1%"]
    );
    assert_eq!(
        tables(tabular(r"r@{$\,\pm\,$}l c", "72 & 1 & a")),
        ["1:72±1|a"]
    );
    assert_eq!(
        tables(tabular(r"@{}r@{\hspace{1em}}l@{}", "72 & 1")),
        ["1:72|1"]
    );
}

#[test]
fn a_merged_cell_is_copied_to_each_of_its_rows() {
    let body = r"T & $\sigma$ & U & h \\
\multirow{2}{*}{20} & \multirow{2}{*}{72} & & 1 \\
& & \multirow{-2}{*}{0.8} & 2 \\
30 & 71 & & 3";
    let expected = "1:T|σ|U|h 2:20|72|0.8|1 3:[20]|[72]|[0.8]|2 4:30|71||3";
    assert_eq!(tables(tabular("cccc", body)), [expected]);
    let html = "<table><tr><th>T<th>σ<th>U<th>h\n<tr><td rowspan=2>20<td rowspan=2>72<td rowspan=2>0.8\
                <td>1\n<tr><td>2\n<tr><td>30<td>71<td><td>3</table>";
    assert_eq!(tables(html), [expected]);
}

#[test]
fn rows_that_were_copied_out_of_latex_are_a_table() {
    let text = "Run 12\nT & U \\\\ \\hline\n\n20 & 0.5% \\\\\n% 25 & 1 \\\\\n30 & 1\n";
    assert_eq!(tables(text)[0], "2:T|U 4:20|0.5% 6:30|1");
    let paths = "T,lab,file\n20,R&D,\\\\server\\a.csv\n";
    assert_eq!(tables(paths), ["1:T|lab|file 2:20|R&D|\\\\server\\a.csv"]);
}

#[test]
fn html_is_read_as_a_browser_reads_it() {
    let text = "<!doctype html><script>x = '<table><tr><td>1'</script><!-- <table> -->
<TABLE><TR><TD>Menu<TD>
<table><caption>Water</caption><thead><tr><th colspan=2 rowspan=9>Run</thead>
<tr><td><b>20<td>72.7
<tr hidden><td>30<td>71.2</table>
</TABLE><p>25 72
<pre>
T s
1 2</pre>";
    assert_eq!(
        tables(text),
        ["2:Menu", "3:Run|Run 4:20|72.7 5:30|71.2", "8:T|s 9:1|2"]
    );
    let about = &read(text).unwrap()[1].about;
    assert_eq!(
        (about.caption.as_deref(), &about.hidden[..]),
        (Some("Water"), &[5][..])
    );
}

#[test]
fn markdown_keeps_its_own_tables_beside_the_marked_up_ones() {
    let text = "|T|s|\n|1|2|\n\n<table><tr><td>3<td>4\n</table>\nend 5";
    assert_eq!(tables(text), ["4:3|4", "1:T|s 2:1|2 6:end 5"]);
}

#[test]
fn a_table_that_may_lack_rows_is_damaged() {
    for (text, words) in [
        ("<table><tr><td>1<td>2", "cut short"),
        (r"\begin{tabular}{cc} 1 & 2", "cut short"),
        (&tabular("cc", r"1 & 2 \\ \input{more}"), "another file"),
    ] {
        let damage = read(text).unwrap()[0].about.damage.clone().unwrap();
        assert!(damage.cause().contains(words), "{text}");
    }
    let error = read(tabular("cc", "1 & 2 \\\\\n3 & {a \\\\\n5 & 6")).unwrap_err();
    assert_eq!(error.line(), Some(2));
}

#[test]
fn depth_and_repetition_are_limited() {
    let recursive = format!(r"\def\a{{\a\a\a {}}}", " ".repeat(1 << 16));
    for (text, limit) in [
        (tabular("c", &"{".repeat(300)), "256 levels"),
        (r"\begin{tabular}{c}".repeat(300), "256 levels"),
        ("<table><tr><td>".repeat(300), "256 levels"),
        (
            format!("<table><tr><td>{}", "<sup>".repeat(300)),
            "256 levels",
        ),
        (
            format!("<table><tr>{}", "<td colspan=1000>a".repeat(18)),
            "16,384",
        ),
        (
            format!("<table><tr><td colspan=1000>{}", "a".repeat(40_000)),
            "32 MiB",
        ),
        (recursive + &tabular("c", r"\a"), "32 MiB"),
    ] {
        let error = read(&text).map(|sheets| sheets.len()).expect_err(limit);
        assert!(error.cause().contains(limit), "{}", error.cause());
    }
}
