//! The predicates of SWI-Prolog that are refused by name: those that would reach outside the machine,
//! and those that the machine cannot run.

use super::{Error, Table};

macro_rules! refuse {
    ($($name:literal $($arity:literal)+,)*) => {
        &[
            ("$unsupported", 1, |env, args| Err(Error::Unsupported((*env.text(args[0])?).into()))),
            $($(($name, $arity, |_, _| Err(refusal($name, $arity))),)+)*
        ]
    };
}

#[cold]
fn refusal(name: &str, arity: usize) -> Error {
    Error::Unsupported(format!("`{name}/{arity}`").into())
}

pub(super) const TABLE: Table = refuse! {
    // Files and streams.
    "open" 3 4, "close" 1 2, "see" 1, "seen" 0, "seeing" 1, "tell" 1, "told" 0, "telling" 1, "append" 1,
    "read" 1 2, "read_term" 2 3, "get" 1 2, "get0" 1 2, "get_char" 1 2, "get_code" 1 2, "get_byte" 1 2,
    "peek_char" 1 2, "peek_code" 1 2, "get_single_char" 1, "at_end_of_stream" 0 1, "readln" 1,
    "read_line_to_codes" 2 3, "read_line_to_string" 2, "read_stream_to_codes" 2 3, "read_string" 3 5,
    "read_file_to_codes" 3, "read_file_to_string" 3, "read_file_to_terms" 3, "open_string" 2,
    "phrase_from_file" 2 3, "phrase_from_stream" 2, "phrase_to_file" 2 3, "csv_read_file" 2 3,
    "current_input" 1, "set_input" 1, "set_output" 1, "set_stream" 2, "stream_property" 2,
    "exists_file" 1, "exists_directory" 1, "delete_file" 1, "rename_file" 2, "make_directory" 1,
    "directory_files" 2, "absolute_file_name" 2 3, "working_directory" 2, "tmp_file" 2,
    "consult" 1, "reconsult" 1, "ensure_loaded" 1, "load_files" 1 2, "use_foreign_library" 1,
    // Processes, threads and the network.
    "shell" 0 1 2, "unix" 1, "process_create" 3, "halt" 0 1, "abort" 0, "break" 0, "getenv" 2,
    "setenv" 2, "thread_create" 2 3, "http_open" 3, "http_get" 3, "tcp_socket" 1, "tcp_connect" 2 3 4,
    // The clock and chance.
    "get_time" 1, "sleep" 1, "statistics" 0 2, "call_with_time_limit" 2, "random" 1 3,
    "random_between" 3, "random_member" 2, "random_permutation" 2, "random_select" 3, "maybe" 0 1 2,
    "set_random" 1, "randseq" 3, "randset" 3,
    // Terms that change, attributes, and the insides of the system.
    "setarg" 3, "nb_setarg" 3, "nb_linkarg" 3, "put_attr" 3, "get_attr" 3, "del_attr" 2, "attvar" 1,
    "frozen" 2, "copy_term" 3, "call_residue_vars" 2, "reset" 3, "shift" 1, "op" 3,
    "set_prolog_flag" 2, "abolish" 1 2,
    "assert" 2, "asserta" 2, "assertz" 2, "clause" 3, "erase" 1, "recorda" 3, "recordz" 3, "recorded" 3,
    "call_with_depth_limit" 3, "call_with_inference_limit" 3, "get_dict" 3, "put_dict" 3 4,
    // The parts of CLP(FD) that need propagation.
    "#<==>" 2, "#==>" 2, "#<==" 2, "#\\/" 2, "#/\\" 2, "#\\" 1 2, "fd_dom" 2, "fd_inf" 2, "fd_sup" 2,
    "fd_size" 2, "tuples_in" 2, "global_cardinality" 2 3,
};
