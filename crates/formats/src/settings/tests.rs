use proptest::prelude::*;
use recontour_testing::{Edit, seeded};
use serde::Deserialize;

use super::*;

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    name: String,
    model: Model,
    #[serde(default)]
    zone: Vec<Zone>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Model {
    file: String,
    kind: Kind,
    stock_mm: f64,
    flutes: u32,
    span_mm: [f64; 2],
    smooth: bool,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    LeadingEdge,
    Weld,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Zone {
    depth_mm: Option<f64>,
}

const CLEAN: &str = "name = \"12\"  # it's “new”\n[model]\nfile = 'C:\\new\\tip.stl'\nkind = \"leading-edge\"\n\
                     stock_mm = -0.025\nflutes = 6\nspan_mm = [0.5, 110]\nsmooth = true\n[[zone]]\ndepth_mm = 1\n";

fn with(from: &str, to: &str) -> Result<File, ParseError> {
    assert!(CLEAN.contains(from));
    parse(&CLEAN.edit(from, to), 1)
}

#[test]
fn every_way_of_typing_gives_the_same_settings() {
    let typed = [
        ("\"leading-edge\"", "“leading-edge”"),
        ("\"leading-edge\"", "„Leading Edge“"),
        ("\"leading-edge\"", "‘LEADING_EDGE’"),
        ("'C:\\new\\tip.stl'", "\"C:\\new\\tip.stl\""),
        ("'C:\\new\\tip.stl'", "\"C:\\\\new\\\\tip.stl\""),
        ("-0.025", "\u{2212}0,025  # thin"),
        ("-0.025", "\"-0,025\""),
        ("= 6", "= '6'"),
        ("= 6", "= 6.0"),
        ("[0.5, 110]", "[\"0.5\", \"110\"]"),
        ("\"12\"", "12"),
        ("true", "True"),
        (" = ", "\u{a0}=\u{202f}"),
        ("\n", "\r\n"),
        ("name", "```toml\nname"),
    ];
    for (from, to) in typed {
        assert_eq!(with(from, to).unwrap(), parse(CLEAN, 1).unwrap(), "{to}");
    }
}

#[test]
fn sound_toml_is_left_alone() {
    let text = "a = \"“x”, 1,5\\n\\\"\u{a0}\"\nb = '''\n c = 1,5 “\n'''\nd = [[1,2], [3,4]]\ne = { f = 1,g = 2 }\n";
    assert_eq!(mend(text).unwrap(), text);
}

#[test]
fn mistakes_are_pointed_at_with_what_was_meant() {
    let cases = [
        ("stock_mm", "stokc_mm", "line 5: unknown field `stokc_mm`, in `stokc_mm = -0.025`; did you mean `stock_mm`?"),
        ("stock_mm", "stock", "did you mean `stock_mm`?"),
        ("flutes", "Flutes", "lower case: write `flutes`"),
        ("[model]", "[modle]", "line 2: unknown field `modle`, in `[modle]`; did you mean `model`?"),
        ("leading-edge", "leading-egde", "in `kind = \"leading-egde\"`; did you mean `leading-edge`?"),
        ("smooth = true\n[[zone]]", "[[zone]]\nsmooth = true", "in `smooth = true`; it belongs under [model]"),
        ("flutes", "depth_mm = 1\nflutes", "it belongs under [zone]"),
        ("flutes", "colour = 1\nflutes", "the keys here are file, kind,"),
        ("flutes = 6\n", "", "missing field `flutes`"),
        ("= 6", "= 6.5", "line 6: invalid type"),
        ("-0.025", "2,005", "line 5: the comma in `2,005` may mark decimals or thousands"),
        ("[0.5, 110]", "[0,5, 110]", "line 7: in `span_mm = [0,5, 110]` a comma may be a decimal mark"),
        ("[0.5, 110]", "[0,5,110]", "line 7: the list has more values"),
    ];
    for (from, to, expected) in cases {
        let said = with(from, to).unwrap_err().to_string();
        assert!(said.contains(expected), "{said}");
    }
}

proptest! {
    #![proptest_config(seeded())]
    #[test]
    fn mending_keeps_every_line_in_its_place(text in "[a1,.= \n\"'“”‘\\\\#\\[\\]\u{a0}]{0,60}") {
        if let Ok(mended) = mend(&text) {
            prop_assert_eq!(mended.matches('\n').count(), text.matches('\n').count());
        }
    }
}
