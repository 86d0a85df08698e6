//! LaTeX and HTML documents, and files that hold no table that can be read.

use super::workbooks::fixture;
use super::{assert_standard_rows, column, read, run};

#[test]
fn plain_latex_and_html_tables_are_read() {
    assert_eq!(
        column(&read(fixture("table.html"), ""), "sigma"),
        [72.74, 71.19]
    );
    assert_eq!(
        column(
            &read(fixture("latex-pm.tex"), "--temperature-uncertainty 0"),
            "uncertainty"
        ),
        [0.4, 0.4]
    );
    // σ with the subscript σ is a standard deviation, which is doubled.
    let fragment = read(fixture("latex-commas.tex"), "--temperature-uncertainty 0");
    assert_eq!(column(&fragment, "uncertainty"), [2.2, 2.2, 2.0]);
}

#[test]
fn the_table_of_a_latex_report_is_found_among_its_prose() {
    let report = r"\documentclass{article} \newcommand{\mNm}{\si{\milli\newton\per\metre}}
\begin{document} At 25 C we expect 60 mN/m.
\begin{tabular}{cc} $d$, mm & $m$, g \\ 1 & 2 \\ 3 & 4 \end{tabular}
\begin{table}\begin{tabular}{S r@{,}l S} \toprule
{$t$} & \multicolumn{2}{c}{$\sigma$} & {$U$} \\
{$^\circ$C} & \multicolumn{2}{c}{$10^{-3}\,\frac{N}{m}$} & \mNm \\ \midrule
$-5{,}5$ & 76 & 41 & \num{0.2} \\
% 20 & 60 & 00 & 0.1 \\
25\tnote{a} & \textbf{71} & 97 & 0.1 \\ \bottomrule
\end{tabular}\caption{Results}\end{table}
\end{document}";
    assert_eq!(
        column(&assert_standard_rows(report, ""), "line"),
        [7.0, 9.0]
    );
}

#[test]
fn the_table_of_a_web_page_is_found_among_its_prose() {
    let page = "<html><p>At 25 C we expect 60 mN/m.
<table><tr><th rowspan=2>Temperature<br>(&deg;C)<th colspan=2>\\(\\sigma\\) (mN&middot;m<sup>&minus;1</sup>)
<tr><th>value<th>U
<tr><td>&minus;5.5<td>76.41<sup>1</sup><td>0.2
<tr><td>25<td><b>71.97<td>0.1</table>";
    assert_eq!(column(&assert_standard_rows(page, ""), "line"), [4.0, 5.0]);
    run(page.replace("<b>71.97", "<del>71.97</del>"), "").refuses(&["line 5, column 2"]);
}

#[test]
fn a_file_that_cannot_be_read_is_named_for_what_it_is() {
    let files: [(&[u8], &str); 7] = [
        (br#"{"Version": {"nVersionMajor": 2}}"#, "XML twin"),
        (b"\x89PNG\r\n\x1a\n", "a PNG image"),
        (b"\xff\xd8\xff\xe0", "a JPEG image"),
        (b"{\\rtf1 20 72}", "RTF"),
        (
            b"version https://git-lfs.github.com/spec/v1\n",
            "git lfs pull",
        ),
        (b"<!doctype html><p>72 at 25 C", "page has no table"),
        (
            b"\\begin{document} 72 \\input{a} \\end{document}",
            "\\input",
        ),
    ];
    for (content, words) in files {
        run(content, "").refuses(&[words, "help:"]);
    }
}
