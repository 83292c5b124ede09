//! The flags, messages and exit statuses of `expand`.

use crate::common::{expand, run, run_with_input};

#[test]
fn standard_output_carries_the_result_alone() {
    let done = run(&["expand", "-e", "-3/2*x^2/y + z - 7"]);
    assert_eq!((&*done.stdout, &*done.stderr), ("-3/2*x^2*y^(-1) + z - 7\n", ""));
    assert_eq!(expand("(x + 1)^2 - x^2 - 2x - 1", &[]).output(), "0\n");
    assert_eq!(expand("(x - y)^2", &["--opaque"]).output(), "x^2 - 2*x*y + y^2\n");
}

#[test]
fn expressions_follow_the_file() {
    assert_eq!(
        expand("f = x + 1 # no line end", &["-e", "f^2", "-e", "-f"]).output(),
        "x^2 + 2*x + 1;\n-x - 1;\n"
    );
}

#[test]
fn stats_end_standard_error() {
    let stats =
        run(&["expand", "benches/workloads/toeplitz-8.txt", "--stats", "--seed", "5"]).stats();
    assert!(stats["terms"] == 1628 && stats["variables"] == 8 && stats["seed"] == "5", "{stats}");
    for key in ["primes", "seconds", "box_seconds", "read_seconds", "write_seconds"] {
        assert!(stats[key].as_f64() > Some(0.0), "{key}");
    }
    assert!(["sampler", "code", "lift"].iter().all(|&key| stats[key].is_string()));
    let phases = ["survey", "support", "lift", "verify"]
        .map(|name| stats["phases"][name]["probes"].as_u64().unwrap());
    assert_eq!(stats["probes"], phases.iter().sum::<u64>());
}

#[test]
fn a_seed_fixes_the_probes_on_any_number_of_threads() {
    // The second has tables that threads share in parts, in the search and in the lift.
    for text in ["(1 + x + y^2 + z*x)^40", "(1 + x^3*y + y^5*z + z^7*w + w^2*x^9)^36"] {
        let on = |threads| expand(text, &["--stats", "--seed", "1", "--threads", threads]);
        let (one, three) = (on("1"), on("3"));
        assert_eq!(one.stats()["probes"], three.stats()["probes"]);
        assert!(one.stdout == three.stdout && three.stats()["threads"] == 3);
        assert_eq!(three.stats()["retries"], 0);
    }
}

#[test]
fn variables_and_terms_take_the_order_given() {
    assert_eq!(expand("x10*x2 + b[1,2]", &[]).output(), "b[1,2] + x2*x10\n");
    assert_eq!(
        expand("x*y + a[1,2]", &["--vars", "y, x,a(1,2),unused"]).output(),
        "y*x + a[1,2]\n"
    );
    let ordered = |order| expand("x*z + y^2 + x + z^3", &["--order", order]).output();
    assert_eq!(ordered("lex"), "x*z + x + y^2 + z^3\n");
    assert_eq!(ordered("grlex"), "z^3 + x*z + y^2 + x\n");
    assert_eq!(ordered("grevlex"), "z^3 + y^2 + x*z + x\n");
    expand("x*y", &["--vars", "x"]).assert_fails(1, "leaves out y");
}

#[test]
fn notes_and_warnings_yield_to_quiet() {
    for (text, remark) in
        [("[[a, b], [c, d]]", "det("), ("(1 + I)^2", "imaginary"), ("x2y", "one name")]
    {
        let (loud, quiet) = (expand(text, &[]), expand(text, &["--quiet"]));
        assert!(loud.stderr.contains(remark) && quiet.stderr.is_empty(), "{loud:?}");
        assert_eq!(loud.output(), quiet.output());
    }
    assert_eq!(expand("1 + I*x", &[]).stderr, "");
}

#[test]
fn a_fraction_is_named() {
    let refused = expand("x;\n(x^2 - 1)/(x - 1);\n1/(x + y);", &[]);
    refused.assert_fails(1, "expression 3: ");
    refused.assert_fails(1, "3 | 1/(x + y);");
    expand("1/(x - x)", &[]).assert_fails(1, "zero");
}

#[test]
fn each_limit_names_its_flag() {
    for (flag, value) in [
        ("--max-terms", "100"),
        ("--max-probes", "100"),
        ("--max-memory", "10K"),
        ("--max-input", "10"),
        ("--max-nesting", "1"),
        ("--max-exponent-bits", "4"),
        ("--max-matrix", "1"),
    ] {
        expand("det([[x, 1], [y, 1 + z]])^40", &[flag, value]).assert_fails(1, flag);
    }
    expand("(x+y+z+t+u)^100000", &[]).assert_fails(1, "--max-");
    expand("2^(2^64)", &[]).assert_fails(1, "too large");
}

#[test]
fn unreadable_input_is_explained() {
    run(&["expand", "missing.txt"]).assert_fails(1, "cannot read missing.txt");
    run(&["expand", "(x+1)^2"]).assert_fails(1, "put -e");
    run(&["expand", "docs"]).assert_fails(1, "cannot read docs");
    run_with_input(&["expand", "-"], b"\x1f\x8b\x08\0").assert_fails(1, "compressed");
    run_with_input(&["expand", "-"], &[0; 1000]).assert_fails(1, "binary");
    assert_eq!(run_with_input(&["expand", "-"], b"x\0+\0x\0").output(), "2*x\n");
}

#[test]
fn wrong_usage_has_status_two() {
    run(&["expand"]).assert_fails(2, "required");
    for flags in
        [["--format", "word"], ["--threads", "0"], ["--max-memory", "lots"], ["--vars", "x,x"]]
    {
        expand("x", &flags).assert_fails(2, flags[0]);
    }
}

#[test]
fn help_completions_and_manual_list_the_flags() {
    assert!(run(&["--help"]).output().contains("Examples:"));
    for command in
        [&["expand", "--help"][..], &["completions", "bash"], &["completions", "zsh"], &["man"]]
    {
        assert!(run(command).output().replace("\\-", "-").contains("--max-terms"), "{command:?}");
    }
}
