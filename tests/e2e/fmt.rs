//! `dcgen fmt`: what it does to files.

use std::fs;

use crate::{assert_has, dcgen, dcgen_with_input};

#[test]
fn check_only_tells_and_a_file_keeps_its_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.dcg");
    let (name, messy) = (path.to_str().unwrap(), b":-[ops].\r\na(x~>y)-->[s\xFC\xDF].");
    fs::write(folder.path().join("ops.pl"), ":-op(700,xfx,~>).").unwrap();
    fs::write(&path, messy).unwrap();
    let told = dcgen(&["fmt", "--check", name]);
    assert_eq!((told.status, told.out.trim_end()), (1, name));
    assert_eq!(fs::read(&path).unwrap(), messy);

    let run = dcgen(&["fmt", "nowhere.dcg", name]);
    assert_eq!(run.status, 2);
    assert_has(&run.err, "cannot read nowhere.dcg");
    assert_eq!(fs::read(&path).unwrap(), b":- [ops].\r\na(x~>y) --> [s\xFC\xDF].\r\n");
    assert_eq!(fs::read(folder.path().join("ops.pl")).unwrap(), b":-op(700,xfx,~>).");
    assert_eq!(dcgen(&["fmt", "--check", name]).status, 0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn broken_clauses_and_limits_are_named() {
    let run = dcgen_with_input(&["fmt", "-"], b"a-->b.\nc-->d e.\n");
    assert_eq!((run.status, run.out.as_str()), (0, "a --> b.\nc-->d e.\n"));
    assert_has(&run.err, "-:2:7: an operator or a comma is missing before this (1 clause not");
    for limit in ["--max-nesting", "--max-file-size"] {
        let run = dcgen_with_input(&["fmt", "-", limit, "2"], b"a:-(((b))).");
        assert_eq!(run.status, 2);
        assert_has(&run.err, limit);
    }
}

#[test]
#[cfg(unix)]
fn a_file_is_written_whole_or_not_at_all() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("g.dcg"), folder.path().join("link.dcg"));
    let (name, messy) = (link.to_str().unwrap(), "a-->b.\n".repeat(1000));
    let set_mode = |mode| fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
    fs::write(&path, &messy).unwrap();
    std::os::unix::fs::symlink(&path, &link).unwrap();

    set_mode(0o440);
    assert_has(&dcgen(&["fmt", name]).err, "read-only");
    set_mode(0o750);
    let on_full_disk = std::process::Command::new("sh")
        .args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" fmt \"$1\""])
        .args([env!("CARGO_BIN_EXE_dcgen"), name])
        .output()
        .unwrap();
    assert_has(&String::from_utf8_lossy(&on_full_disk.stderr), "cannot write");
    assert_eq!(fs::read_to_string(&path).unwrap(), messy);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);

    assert_eq!(dcgen(&["fmt", name]).status, 0);
    assert_eq!(fs::read_to_string(&path).unwrap(), "a --> b.\n".repeat(1000));
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o750);
}
