//! The manual says what the program does.

use std::process::Command;

use crate::{assert_has, dcgen, on_grammar};

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs the `console` blocks of a page in order. A `prolog` block that starts with `% NAME.dcg` is that file.
#[test]
#[cfg(unix)]
fn the_commands_print_what_the_pages_show() {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_dcgen"));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    for name in [
        "README.md",
        "docs/tutorial.md",
        "docs/commands.md",
        "docs/grammar.md",
        "docs/printing.md",
        "docs/test-data.md",
        "docs/nltk.md",
        "docs/choosing.md",
        "docs/english.md",
        "docs/data-to-text.md",
    ] {
        let (page, folder) = (std::fs::read_to_string(name).unwrap(), tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(
            std::path::absolute("grammars").unwrap(),
            folder.path().join("grammars"),
        )
        .unwrap();
        assert!(blocks(&page, "console").count() > 0);
        for block in page.split("```").skip(1).step_by(2) {
            if let Some((file, _)) = block
                .strip_prefix("prolog\n% ")
                .and_then(|rest| rest.split_once('\n'))
                .filter(|it| it.0.ends_with(".dcg"))
            {
                std::fs::write(folder.path().join(file), &block["prolog\n".len()..]).unwrap();
            }
            for session in block
                .strip_prefix("console")
                .into_iter()
                .flat_map(|rest| rest.split("\n$ ").skip(1))
            {
                let (line, shown) = session.split_once('\n').unwrap_or((session, ""));
                let line = line.replace("cargo run -q --", "dcgen") + " 2>&1";
                let output = Command::new("sh")
                    .args(["-c", &line])
                    .env("PATH", &path)
                    .current_dir(&folder)
                    .output()
                    .unwrap();
                assert_eq!(
                    String::from_utf8_lossy(&output.stdout).trim_end(),
                    shown.trim_end(),
                    "{name}: {line}"
                );
            }
        }
    }
}

/// With `UPDATE_DOCS=1`, this writes the page.
#[test]
fn the_diagnostics_page_is_what_explain_prints_and_its_examples_are_true() {
    let mut page = "# Diagnostics\n\n`dcgen explain CODE` prints the same texts. `%@allow CODE` silences a code for the next clause, and\n`%@allow-file CODE` for the file.\n".to_owned();
    for code in dcgen(&["explain"]).out.lines() {
        let explanation = dcgen(&["explain", code]).out;
        let checked = on_grammar(
            blocks(&explanation, "prolog").next().unwrap(),
            "check",
            &["--all", "--format=short", "--lookahead=0", "--max-chains=999"],
        );
        assert_has(&checked.out, &format!("[{code}]"));
        page += &format!("\n## {explanation}");
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write("docs/diagnostics.md", &page).unwrap();
    }
    assert!(
        page == std::fs::read_to_string("docs/diagnostics.md").unwrap(),
        "run the tests with UPDATE_DOCS=1"
    );
}
