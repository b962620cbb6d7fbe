//! A client of `rust-analyzer`, on a project with one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    text: String,
    count: u64,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Server {
    pub fn start(text: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor");
        let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
        let core = workspace.join("core");
        let manifest = format!(
            "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]\ntermatch = {{ path = {core:?} }}\n"
        );
        std::fs::create_dir_all(folder.join("src")).unwrap();
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(workspace.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        std::fs::write(folder.join("src/lib.rs"), text).unwrap();

        let mut command = Command::new("rust-analyzer");
        let mut process = command
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("rust-analyzer is installed");
        let output = BufReader::new(process.stdout.take().unwrap());
        let uri = format!("file://{}/src/lib.rs", folder.display());
        let mut server = Self {
            process,
            output,
            uri,
            text: text.into(),
            count: 0,
        };
        server.request("initialize", json!({
            "rootUri": format!("file://{}", folder.display()),
            "capabilities": { "workspace": { "workspaceEdit": { "documentChanges": true } }, "experimental": { "serverStatusNotification": true } },
            "initializationOptions": { "checkOnSave": false, "cachePriming": { "enable": false } },
        }));
        server.send(json!({ "method": "initialized", "params": {} }));
        while server.receive()["params"]["quiescent"] != true {}
        let document =
            json!({ "uri": server.uri, "languageId": "rust", "version": 0, "text": text });
        server.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        );
        server
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(
            self.process.stdin.as_ref().unwrap(),
            "Content-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
    }

    fn receive(&mut self) -> Value {
        let header = (&mut self.output)
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty());
        let length = header
            .filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok())
            .last();
        let mut body = vec![0; length.expect("the server is running")];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        const CONTENT_MODIFIED: i64 = -32801;
        loop {
            self.count += 1;
            self.send(json!({ "id": self.count, "method": method, "params": params }));
            let id = self.count;
            let is_answer = |message: &Value| message["id"] == id && message["method"].is_null();
            let mut answer = std::iter::repeat_with(|| self.receive())
                .find(is_answer)
                .unwrap();
            if answer["error"]["code"] != CONTENT_MODIFIED {
                assert!(answer["error"].is_null(), "{method}: {answer}");
                return answer["result"].take();
            }
        }
    }

    pub fn edit(&mut self, text: &str) {
        self.count += 1;
        self.text = text.into();
        let params = json!({ "textDocument": { "uri": self.uri, "version": self.count }, "contentChanges": [{ "text": text }] });
        self.send(json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// Asks at the `$` of `place`, which is otherwise a piece of the text.
    fn ask(&mut self, method: &str, place: &str, mut params: Value) -> Value {
        let start = self
            .text
            .find(&place.replace('$', ""))
            .expect("the place is in the text");
        let before = &self.text[..start + place.find('$').unwrap()];
        params["position"] = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len() });
        params["textDocument"] = json!({ "uri": self.uri });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn hover(&mut self, place: &str) -> String {
        self.ask("hover", place, json!({}))["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .into()
    }

    /// The lines that define the name at `place`.
    pub fn definitions(&mut self, place: &str) -> Vec<String> {
        let found = self.ask("definition", place, json!({}));
        let line = |location: &Value| {
            self.text
                .lines()
                .nth(location["range"]["start"]["line"].as_u64()? as usize)
        };
        let mut lines: Vec<String> = found
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(line)
            .map(|line| line.trim().into())
            .collect();
        lines.dedup();
        lines
    }

    pub fn completions(&mut self, place: &str) -> Vec<String> {
        let found = self.ask("completion", place, json!({}));
        let items = found["items"].as_array().into_iter().flatten();
        items
            .map(|item| {
                item["label"]
                    .as_str()
                    .unwrap()
                    .split(['(', ' ', '!'])
                    .next()
                    .unwrap()
                    .into()
            })
            .collect()
    }

    /// The text after a rename.
    pub fn renamed(&mut self, place: &str, name: &str) -> String {
        let answer = self.ask("rename", place, json!({ "newName": name }));
        let mut edits: Vec<&Value> = answer["documentChanges"][0]["edits"]
            .as_array()
            .into_iter()
            .flatten()
            .collect();
        let offset = |position: &Value| {
            let lines = self
                .text
                .split_inclusive('\n')
                .take(position["line"].as_u64().unwrap() as usize);
            lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
        };
        edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
        let mut text = self.text.clone();
        for edit in edits.into_iter().rev() {
            text.replace_range(
                offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
                edit["newText"].as_str().unwrap(),
            );
        }
        text
    }
}
