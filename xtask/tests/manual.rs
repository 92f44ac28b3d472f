//! Excerpts cannot be compiled on their own, so they are held to the files that they quote.

#[track_caller]
fn check_excerpts(page: &str, sources: &[&str]) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let sources = words(&sources.concat());
    let blocks = page.split("```");
    let excerpts: Vec<_> = blocks.filter_map(|block| block.strip_prefix("rust,ignore")).collect();
    assert!(!excerpts.is_empty());
    for excerpt in excerpts {
        assert!(sources.contains(&words(excerpt)), "not in the sources: {excerpt}");
    }
}

#[test]
fn the_walkthrough_quotes_the_example_crate_as_it_is() {
    let sources = [
        include_str!("../../crates/de-opposition/src/lib.rs"),
        include_str!("../../crates/de-opposition/examples/compare.rs"),
    ];
    check_excerpts(include_str!("../../docs/extending.md"), &sources);
}

#[test]
fn the_page_on_clusters_quotes_its_example_as_it_is() {
    let source = include_str!("../../crates/diffevo/examples/cluster.rs");
    check_excerpts(include_str!("../../docs/clusters.md"), &[source]);
}
