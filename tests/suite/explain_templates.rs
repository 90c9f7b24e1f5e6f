//! `plcs explain` on a template, and on one instance. The first two snapshots are the engine's worked example.

use crate::support::{in_repository, run_in};

fn explain(args: &str) -> String {
    let args: Vec<&str> = ["explain"].into_iter().chain(args.split_whitespace()).collect();
    run_in(&in_repository(""), &args, b"").transcript()
}

#[test]
fn the_plan_of_a_product_usage() {
    insta::assert_snapshot!(explain("representing_product_usage"));
}

#[test]
fn the_match_of_a_product_usage() {
    insta::assert_snapshot!(explain("representing_product_usage examples/march.stp #62"));
}

#[test]
fn the_engines_own_page_quotes_real_output() {
    let page = std::fs::read_to_string(in_repository("src/template/mod.rs")).unwrap();
    let output = explain("representing_product_usage") + &explain("representing_product_usage examples/march.stp #62");
    let trees: Vec<&str> =
        page.split("//! ```").filter(|block| block.starts_with("text\n//! Activity_actual")).collect();
    assert_eq!(trees.len(), 2);
    for line in trees.iter().flat_map(|tree| tree.lines().skip(1)) {
        assert!(output.contains(&format!("\n {}\n", &line[3..])), "{line}");
    }
}

#[test]
fn an_instance_that_is_no_record_is_told_why() {
    let asked = [
        "representing_work_done examples/march.stp 62",
        "representing_activity_actual examples/march.stp 62",
        "representing_product_usage examples/march.stp 63",
        "assigning_identification examples/march.stp 63",
        "ActualActivity examples/usage.xml sortie",
    ];
    let verdicts = asked.map(|args| explain(args).lines().take(2).collect::<Vec<_>>().join("\n"));
    insta::assert_snapshot!(verdicts.join("\n"));
}

#[test]
fn a_missing_part_is_shown_where_it_would_be() {
    let output = explain("representing_work_done examples/march.stp #92");
    assert!(output.contains("\n    ← items of Date_or_date_time_assignment  [missing]\n"), "{output}");
}

#[test]
fn what_cannot_be_explained_is_exit_2() {
    let asked = [
        "representing_product_usage examples/march.stp #999",
        "representing_product_usage examples/usage.xml sortie",
        "representing_product_usage examples/valid.calls @first",
        "representing_produc_usage examples/march.stp #62",
    ];
    insta::assert_snapshot!(asked.map(explain).join("\n"));
}
