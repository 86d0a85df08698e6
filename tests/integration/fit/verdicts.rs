//! What must not pass, and must not be saved. The data are synthetic.

use tensio::{Fit, Measurements, Model};

use super::*;

const RISING: &str = "t (°C),sigma (mN/m),U (mN/m)\n10,70.51,0.1\n20,70.99,0.1\n30,71.48,0.1\n\
                      40,72.02,0.1\n50,72.52,0.1\n60,72.99,0.1\n70,73.50,0.1\n80,74.01,0.1\n";

#[test]
fn a_failed_fit_saves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.fit("cubic --to 100C --save good.toml").exits(0);
    let good = sandbox.write("rising.csv", RISING).read("good.toml");
    for name in ["good.toml", "new.toml"] {
        let run = sandbox.fit(&format!("cubic --data rising.csv --save {name}"));
        let json = run.exits(1).json();
        assert!(json["saved"].is_null());
        assert!(note(&json, "not-saved").unwrap().contains("`decreasing`"));
    }

    let cubic = Model::builtin("cubic").unwrap();
    let data = Measurements::read([sandbox.path("rising.csv")], &cubic).unwrap();
    let report = Fit::of(&cubic).run(data).unwrap();
    let error = report.save(sandbox.path("good.toml")).unwrap_err();
    assert!(error.cause().contains("`decreasing`"));

    assert_eq!(sandbox.read("good.toml"), good);
    assert!(!sandbox.path("new.toml").exists());
}

/// The middle term is zero, but interval arithmetic cannot tell. It hides a spike of 10 mN/m.
#[test]
fn a_curve_that_is_only_sampled_does_not_pass() {
    let formula = "a + b*t + 1e9*(exp(t/50)*exp(-t/50) - 1) + 10*exp(-((t-150.05)/0.005)^2)";
    let oil = format!(
        "substance = 'oil'\nformula = '{formula}'\nrange = ['0 C', '200 C']\nparameters = {{ a = 30, b = -0.07 }}"
    );
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", oil).write(
        "d.csv",
        "t (°C),sigma (mN/m)\n0,30.1\n50,26.4\n100,23.1\n200,15.9\n",
    );
    let command = "m.toml --data d.csv --save s.toml";
    let json = sandbox.fit(command).exits(1).json();
    assert!(failing(&json).contains(&"m/decreasing") && !sandbox.path("s.toml").exists());
    sandbox
        .fit(&format!("{command} --require-proof=false"))
        .exits(0);
    assert!(sandbox.read("s.toml").contains("--require-proof=false"));

    let oil = Model::from_file(sandbox.path("m.toml")).unwrap();
    let data = Measurements::read([sandbox.path("d.csv")], &oil).unwrap();
    assert!(Fit::of(&oil).accept_sampled().run(data).unwrap().passed());
}

#[test]
fn data_in_an_implausible_unit_are_refused() {
    let ethanol = "--substance ethanol --critical-temperature 513.9K";
    let hydrogen = "--substance hydrogen --critical-temperature 33.15K";
    for (rows, options, refusal) in [
        (
            "293,0.0727\n313,0.0696\n333,0.0662",
            "",
            Some("0.001 times"),
        ),
        ("293,727\n313,696\n333,662", "", Some("10 times")),
        ("20,72.7\n40,69.6\n60,66.2", "", Some("--temperature-unit")),
        (
            "293,0.0224\n313,0.0207\n333,0.019",
            ethanol,
            Some("for a liquid"),
        ),
        ("293,22.4\n313,20.7\n333,19", ethanol, None),
        ("29,0.58\n30,0.43\n31,0.28", hydrogen, None),
        ("293,72.7\n313,69.6\n333,66.2", "", None),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("d.csv", format!("T (K),sigma (mN/m)\n{rows}\n"));
        for command in ["fit ferguson", "compare --refit guggenheim"] {
            let run = sandbox.run(&format!("{command} --data d.csv {options}"));
            match refusal {
                Some(words) => run.refuses(&["d.csv, line 2", words]),
                None => drop(run.exits(0)),
            }
        }
    }
}

#[test]
fn one_set_in_a_wrong_unit_is_refused_unless_it_is_left_out() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        "set,t (°C),sigma (mN/m)\na,10,74.2\na,30,71.2\nb,50,67.9\nb,70,64.5\nc,20,0.0727\nc,40,0.0696\n",
    );
    let command = "water --fix b,mu --data d.csv";
    sandbox.fit(command).refuses(&["line 6", "`c`"]);
    for option in ["--exclude-set c", "--max-residual 1"] {
        sandbox.fit(&format!("{command} {option}")).exits(0);
    }
}

/// A slow decay is a minimum of χ². A sudden one meets the first row and leaves the other 19 with
/// residuals of 0.2, which is far better, and k then has no finite best value.
#[test]
fn a_minimum_does_not_pass_when_a_far_better_fit_exists() {
    let mut data = "t (°C),sigma (mN/m)\n".to_owned();
    let excesses = [1.1, -0.2, -0.2].into_iter().chain([0.2; 17]);
    for (t, excess) in (0..).step_by(5).zip(excesses) {
        data += &format!("{t},{:.2}\n", 75.0 - 0.15 * f64::from(t) + excess);
    }
    let decay = model("75 - 0.15*t + a*exp(-k*t)", "a = 0.3, k = 0.01");
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", data).write("m.toml", decay);
    let json = sandbox.fit("m.toml --data d.csv").exits(1).json();
    assert_near(&json["chi_square"], 19.0 * 0.04, 1e-6);
}
