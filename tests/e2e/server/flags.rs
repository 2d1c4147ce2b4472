//! A command can ask what the command line can, and gets the same answer.

use serde_json::{Value, json};

use crate::client::Client;
use crate::{assert_has, dcgen};

const GRAMMARS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars");

struct Server {
    client: Client,
    path: String,
}

impl Server {
    fn on(grammar: &str) -> Server {
        let path = format!("{GRAMMARS}/{grammar}");
        let (mut client, _) = Client::start(json!({ "capabilities": {} }));
        client.open(&format!("file://{path}"), &std::fs::read_to_string(&path).unwrap());
        Server { client, path }
    }

    /// The whole response.
    fn ask(&mut self, command: &str, mut argument: Value) -> Value {
        argument["uri"] = format!("file://{}", self.path).into();
        let params = json!({ "command": format!("dcgen.{command}"), "arguments": [argument] });
        self.client.request("workspace/executeCommand", params)
    }

    /// The lines that the command line prints.
    fn print(&self, command: &str, arguments: &[&str]) -> Vec<String> {
        let run = dcgen(&[&[command, &self.path], arguments].concat());
        assert!(run.status == 0 && !run.out.is_empty(), "{}", run.err);
        run.out.lines().map(str::to_owned).collect()
    }
}

#[test]
fn a_paraphrase_translates_and_imitates() {
    let sentence = "Morgen regnet es in Oslo.";
    let mut server = Server::on("weather_de.dcg");
    let target = format!("{GRAMMARS}/weather_en.dcg");
    let printed = server.print("paraphrase", &[sentence, "--to", &target, "--text"]);
    for to in ["weather_en.dcg".to_owned(), format!("file://{target}")] {
        let answer =
            server.ask("paraphrase", json!({ "sentence": sentence, "to": to, "text": true }));
        assert_eq!(answer["result"]["sentences"], json!(printed));
    }
    let samples = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&samples, format!("{}\n", printed[1]).repeat(9) + "no such words").unwrap();
    let argument =
        json!({ "sentence": sentence, "to": target, "text": true, "like": [samples.path()] });
    let answer = server.ask("paraphrase", argument);
    assert_eq!(answer["result"]["sentences"], json!([printed[1]]));
    assert_has(&answer["result"]["notes"].to_string(), "skipped 1 of 10 lines");
}

#[test]
fn samples_and_views_take_the_flags_of_their_commands() {
    let mut server = Server::on("paper.dcg");
    for (argument, flags) in [
        (json!({ "cover": true }), &["--cover"][..]),
        (json!({ "seed": 3 }), &["--random", "--seed", "3"]),
        (json!({ "repeats": true, "limit": 5 }), &["--random", "--repeats", "--limit", "5"]),
        (
            json!({ "uniform": true, "minLength": 2, "maxLength": 4 }),
            &["--random", "--uniform", "--length", "2..4"],
        ),
    ] {
        let printed = server.print("sample", &[flags, &["--format", "json"]].concat());
        let pairs: Value = printed.iter().map(|it| it.parse::<Value>().unwrap()).collect();
        assert_eq!(server.ask("sample", argument)["result"]["pairs"], pairs, "{flags:?}");
    }
    let answer = server.ask("sample", json!({ "sentence": "John _", "trees": true }));
    let verb = &answer["result"]["pairs"][0]["tree"]["children"][1];
    assert_eq!(
        (&verb["start"], &verb["location"]["range"]["start"]["line"]),
        (&json!(5), &json!(13))
    );
    for format in ["json", "dot"] {
        let printed = server.print("show", &["states", "--lookahead", "0", "--format", format]);
        let shown =
            server.ask("show", json!({ "view": "states", "lookahead": 0, "format": format }));
        let text = shown["result"]["text"].as_str().unwrap();
        assert_eq!(Vec::from_iter(text.lines()), printed);
    }
    let answer = server.ask("generate", json!({ "form": "sleep(john)", "engine": "shdg" }));
    assert_eq!(answer["result"]["sentences"], json!(["John sleeps"]));
}

#[test]
fn a_bad_field_is_refused_by_its_name() {
    let mut server = Server::on("paper.dcg");
    for (field, value, message) in [
        ("to", json!("none.dcg"), "cannot read none.dcg"),
        ("to", json!(3), "`to` is a string"),
        ("like", json!(["none.txt"]), "cannot read none.txt"),
        ("train", json!(["sleep("]), "`train`: malformed form"),
        ("engine", json!("fast"), "`engine`"),
        ("maxSteps", json!("many"), "`maxSteps` cannot be"),
    ] {
        let response = server.ask("paraphrase", json!({ "sentence": "John sleeps", field: value }));
        assert_has(response["error"]["message"].as_str().unwrap(), message);
    }
}
