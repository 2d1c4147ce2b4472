//! What dcgen knows of a library by its name.

use std::path::{Component, Path};

use crate::dialect::{Declarations, Dialect};
use crate::{built_in, installed};

/// Where the predicates of `library(NAME)` come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Supply {
    /// dcgen has a copy of its own.
    Own,
    /// SWI-Prolog's is about the system or is not written in Prolog, so a grammar could run little of
    /// it. It is passed over in silence, unless the user names a folder that has it.
    PassedOver,
    File,
}

const OWN: &str = "aggregate apply apply_macros assoc backcomp between bounds charsio clpfd clpz \
    ctypes dcg/basics dcg/high_order dcgs debug dif edinburgh error format gensym http/dcg_basics \
    iso_ext lambda listing lists occurs option ordsets pairs pio pprint pure_input quintus random \
    readln readutil reif si solution_sequences sort strings tabling terms unicode when writef yall";

/// A name stands for its folder too.
const PASSED_OVER: &str = "ansi_term arithmetic broadcast check chr clpb clpq clpr codesio crypto \
    dialect dicts filesex http intercept lazy_lists main memfile odbc operators pcre persistency \
    pldoc plunit porter_stem portray_text predicate_options process prolog_clause prolog_colour \
    prolog_source prolog_stack prolog_wrap prolog_xref quasi_quotations sandbox semweb settings sgml \
    shell shlib snowball socket statistics system thread time uri";

pub(crate) fn supply(name: &str) -> Supply {
    let name = name.strip_prefix("clp/").unwrap_or(name);
    let folder = name.split('/').next().unwrap_or(name);
    if OWN.split_whitespace().any(|own| own == name) {
        Supply::Own
    } else if PASSED_OVER.split_whitespace().any(|other| other == folder) {
        Supply::PassedOver
    } else {
        Supply::File
    }
}

impl Dialect {
    /// Whether `library(NAME)` is one that dcgen knows or can find.
    pub fn has_library(&self, name: &str) -> bool {
        let mut folders = self.library_folders.iter().chain(installed::folders());
        supply(name) != Supply::File
            || built_in::has(name)
            || is_below(name) && folders.any(|it| it.join(format!("{name}.pl")).is_file())
    }
}

/// Whether a path stays below the folder that it starts from.
pub(crate) fn is_below(path: impl AsRef<Path>) -> bool {
    path.as_ref().components().all(|it| matches!(it, Component::Normal(_)))
}

/// The operators of a library of SWI-Prolog or Scryer Prolog, for when its file is not read.
pub(crate) fn operators(name: &str) -> Declarations {
    match name.strip_prefix("clp/").unwrap_or(name) {
        "clpfd" | "clpz" | "bounds" => &[
            (760, "yfx", "#<==>"),
            (750, "xfy", "#==>"),
            (750, "yfx", "#<=="),
            (740, "yfx", r"#\/"),
            (730, "yfx", r"#\"),
            (720, "yfx", r"#/\"),
            (710, "fy", r"#\"),
            (700, "xfx", r"#> #< #>= #=< #= #\= in in_set ins"),
            (450, "xfx", ".."),
            (150, "fx", "#"),
        ],
        "clpb" => &[(300, "fy", "~"), (500, "yfx", "#")],
        "chr" => &[
            (1200, "xfx", "@"),
            (1190, "xfx", "pragma"),
            (1180, "xfx", "==> <=>"),
            (
                1150,
                "fx",
                "constraints chr_constraint chr_preprocessor handler rules chr_type chr_declaration ?",
            ),
            (1130, "xfx", "--->"),
            (1100, "xfx", r"\"),
            (500, "yfx", "#"),
        ],
        "xpath" => &[(400, "fx", "// /"), (200, "fy", "@")],
        "rewrite_term" => &[(1200, "xfx", "::=")],
        "semweb/rdf_db" | "semweb/rdf11" | "semweb/rdf_prefixes" => &[(1150, "fx", "rdf_meta")],
        "record" => &[(1150, "fx", "record")],
        "persistency" => &[(1150, "fx", "persistent")],
        "lambda" => &[(201, "xfx", r"+\")],
        "func" => &[(675, "xfy", "$"), (650, "xfy", "of")],
        "http/html_write" => &[(1150, "fx", "html_meta")],
        _ => &[],
    }
}
