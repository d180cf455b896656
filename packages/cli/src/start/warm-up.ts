import { PassThrough } from "node:stream";
import { frame, serve } from "@pylair/lsp-server";

/** Nothing of the machine that warms up may stay in the server, so it gets no home, no Python and no files. */
const NOWHERE = "/nonexistent/pylair";
const TEXT = `import os, re, sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

@dataclass
class Word:
    """A word.

    Args:
        text (str): As it is written.
    """
    text: str

    def count(self, paths, start=0):
        found = Counter(re.findall(self.text, Path(path).read_text()) for path in paths)
        for key, number in found.items():
            if number > start and key is not None:
                yield [Word(f"{key}")][0], os.environ.get(sys.argv[1])

Word(Path("a").read_text()).text.
`;

/** Serves a short session, so that V8 compiles what every session needs, and no more. */
export async function warmUp(): Promise<void> {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const server = serve(input, output, { env: { HOME: NOWHERE, PATH: "" }, log: () => {} });
  const send = (message: object): void => {
    input.write(frame(JSON.stringify({ jsonrpc: "2.0", ...message })));
  };
  const textDocument = { uri: `file://${NOWHERE}/main.py`, languageId: "python", version: 1, text: TEXT };
  const lines = TEXT.trimEnd().split("\n");
  send({
    id: 0,
    method: "initialize",
    params: { processId: null, rootUri: `file://${NOWHERE}`, capabilities: {} },
  });
  send({ method: "initialized", params: {} });
  send({ method: "textDocument/didOpen", params: { textDocument } });
  for (const [line, text] of lines.entries())
    for (const { index } of text.matchAll(/(?<=[\w)])\./g))
      for (const method of ["completion", "hover"])
        send({
          id: `${method} ${line} ${index}`,
          method: `textDocument/${method}`,
          params: { textDocument, position: { line, character: index + 1 } },
        });
  send({ id: 1, method: "shutdown" });
  send({ method: "exit" });
  const answers: string[] = [];
  output.on("data", (chunk) => answers.push(String(chunk)));
  await server.ended;
  const failure = answers.find((answer) => answer.includes('"error":{'));
  if (failure) throw new Error(`The warm-up failed: ${failure}`);
}
