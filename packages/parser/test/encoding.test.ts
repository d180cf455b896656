import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { need } from "../../../test/support/outside.ts";
import { decodeSource, encodeSource } from "../src/index.ts";

const bytesOf = (latin1: string) => Buffer.from(latin1, "latin1");

test.each([
  ["x = '\xc3\xa9'\r\n", "x = 'é'\r\n", "utf-8", false],
  ["\xef\xbb\xbf# coding: UTF_8\n", "# coding: UTF_8\n", "utf-8", true],
  ["\xff\xfea\0=\0\xe9\0", "a=é", "utf-16-le", true],
  ["\xfe\xff\0a\0=\0\xe9", "a=é", "utf-16-be", true],
  ["\xff\xfe\0\0a\0\0\0", "a", "utf-32-le", true],
  ["# -*- coding: latin-1-unix -*-\n\x80", "# -*- coding: latin-1-unix -*-\n\x80", "latin-1", false],
  ["#!python\r# vim: fileencoding=cp1252\r\x80", "#!python\r# vim: fileencoding=cp1252\r€", "cp1252", false],
  ["x = 1\n# coding: latin-1\n\xc3\xa9", "x = 1\n# coding: latin-1\né", "utf-8", false],
  ["\n\n# coding: latin-1\n\xc3\xa9", "\n\n# coding: latin-1\né", "utf-8", false],
  ["", "", "utf-8", false],
])("%j is decoded, and encoded back", (bytes, text, encoding, bom) => {
  expect(decodeSource(bytesOf(bytes))).toEqual({ text, encoding, bom });
  expect(Buffer.from(encodeSource(text, { encoding, bom }))).toEqual(bytesOf(bytes));
});

test.each([
  ["a\nb = '\xe9'", "The byte 0xe9 on line 2 is not valid utf-8. Save the file as UTF-8"],
  ["# coding: ascii\n\xe9", "The byte 0xe9 on line 2 is not valid ascii"],
  ["# coding: cp1252\n\n\x81", "The byte 0x81 on line 3 is not valid cp1252"],
  ["# coding: klingon\n", "unknown or unsupported encoding: klingon"],
  ["# coding: constructor\n", "unknown or unsupported encoding: constructor"],
  ["# coding: utf-16\n", "unknown or unsupported encoding: utf-16"],
  ["\xef\xbb\xbf# coding: latin-1\n", "says latin-1, but the file starts with UTF-8's byte-order mark"],
])("%j still gives a text, with an error", (bytes, error) => {
  const decoded = decodeSource(bytesOf(bytes));
  expect(decoded.error).toContain(error);
  expect(decoded.text).toMatch(/^(a\nb = |# coding)/);
});

test.each([
  ["a\n€", "latin-1", "latin-1 cannot hold '€' (U+20AC) on line 2"],
  ["é", "ascii", "ascii cannot hold 'é' (U+00E9) on line 1"],
  ["?😀", "shift_jis", "shift_jis cannot hold '😀' (U+1F600) on line 1"],
  ["\ud800", "utf-8", "(U+D800) on line 1"],
  ["a", "klingon", "Unknown or unsupported encoding: klingon"],
])("%j is refused in %s", (text, encoding, message) => {
  expect(() => encodeSource(text, { encoding, bom: false })).toThrow(message);
});

test("legacy codecs, by all of Python's names for them, read and write what Python does", (context) => {
  const script = `
import json, encodings.aliases as known
words = {"latin_1": "é\\x85", "iso8859_15": "€œ", "iso8859_2": "řł", "iso8859_7": "αω", "iso8859_9": "ğş",
  "cp1250": "řł", "cp1251": "яж", "cp1252": "€“", "cp437": "é░", "cp850": "éø", "cp866": "яж", "koi8_r": "яж",
  "mac_roman": "é∞", "shift_jis": "日本", "cp932": "①表", "euc_jp": "日本", "gbk": "中文", "gb2312": "中文",
  "gb18030": "中😀", "big5": "中文", "cp950": "中文", "euc_kr": "한글", "cp949": "똠글", "ascii": "a", "utf_8": "é"}
names = {**{codec: codec for codec in words}, **known.aliases}
texts = [(f"# coding: {name}\\n'{words[codec]}'", codec) for name, codec in names.items() if codec in words]
print(json.dumps([(text, text.encode(codec).hex()) for text, codec in texts if "x_mac" not in text]))`;
  const python = need(context, "/usr/bin/python3", "install python3");
  const cases = JSON.parse(execFileSync(python, ["-I", "-c", script], { encoding: "utf8" }));
  expect(cases.length).toBeGreaterThan(100);
  const wrong = cases.filter(([text, hex]) => {
    const decoded = decodeSource(Buffer.from(hex, "hex"));
    return (
      decoded.error ||
      decoded.text !== text ||
      Buffer.from(encodeSource(text, decoded)).toString("hex") !== hex
    );
  });
  expect(wrong).toEqual([]);
});
