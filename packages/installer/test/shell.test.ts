import { execFileSync, spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  lstatSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { need, repository } from "../../../test/support/outside.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
import { link, machine } from "./support.ts";

describe("the marked line", () => {
  test.for(["bash", "zsh"])("puts the launcher on %s's PATH, once", async (name, context) => {
    const shell = need(context, `/bin/${name}`, `install ${name}`);
    const { env, install, at } = machine({}, { name: "it's $my hôme", env: { SHELL: shell } });
    await install();
    const script = `. ~/.${name}rc; command -v pylair; echo "$PATH"`;
    const output = spawnSync(shell, ["-ic", script], {
      env: { ...env, PATH: "/usr/bin:/bin" },
      encoding: "utf8",
      detached: true,
    });
    expect(output.stdout).toBe(`${at(".local/bin/pylair")}\n${at(".local/bin")}:/usr/bin:/bin\n`);
    expect(existsSync(at(name === "zsh" ? ".bashrc" : ".zshrc"))).toBe(false);
  });

  test.each([
    ["no final line break", Buffer.from("alias a=b")],
    ["CRLF", Buffer.from("alias a=b\r\n")],
    ["Latin-1", Buffer.from("# caf\xe9\n", "latin1")],
    ["nothing", Buffer.from("")],
  ])("comes and goes without a trace in a file with %s", async (_, bytes) => {
    const { at, install, uninstall, read } = machine({ ".bashrc": bytes });
    await install();
    await install();
    expect(read(".bashrc").match(/^if .* # added by pylair$/gm)).toHaveLength(1);
    await uninstall();
    expect(readFileSync(at(".bashrc"))).toEqual(bytes);
  });

  test("goes from the middle of a linked file, which keeps its link, its mode and its later lines", async () => {
    const { at, install, uninstall, read } = machine({ "synced/rc": "first" });
    chmodSync(at("synced/rc"), 0o640);
    link("synced/rc", at(".bashrc"));
    link("synced/rc", at(".zshrc"));
    await install();
    expect(read("synced/rc").match(/added by pylair/g)).toHaveLength(1);
    appendFileSync(at(".bashrc"), "later\n");
    await uninstall();
    expect(read("synced/rc")).toBe("first\nlater\n");
    expect([lstatSync(at(".bashrc")).isSymbolicLink(), statSync(at(".bashrc")).mode & 0o777]).toEqual([
      true,
      0o640,
    ]);
  });

  test("is the user's once they have changed it", async () => {
    const { at, install, uninstall, read } = machine();
    await install();
    const commented = `# ${read(".bashrc")}`;
    writeFileSync(at(".bashrc"), commented);
    await install();
    await uninstall();
    expect(read(".bashrc")).toBe(commented);
  });

  test("follows ZDOTDIR, and a data folder that has moved", async () => {
    const zsh = scratchFolder({ ".zshrc": "# mine\n" });
    const { env, install, at } = machine({}, { env: { ZDOTDIR: zsh } });
    await install();
    await install({ env: { ...env, XDG_DATA_HOME: at("data") } });
    expect(readFileSync(join(zsh, ".zshrc"), "utf8")).toMatch(
      /^# mine\nif \[ -r "\$HOME"'\/data\/pylair\/shell.sh' .*\n$/,
    );
  });

  test("is printed where the file cannot take it", async () => {
    const { at, install, said } = machine();
    link("gone", at(".bashrc"));
    await install();
    expect(said()).toMatch(/Leaving ~\/.bashrc alone: it is not a file. Add this line yourself:\n {2}if /);
  });
});

describe("proxy", () => {
  const proxy = join(repository, "dotfiles/bin/proxy");
  const variables = (env = {}, files = {}) => {
    const options = {
      env: { PATH: process.env.PATH, HOME: scratchFolder(files), ...env },
      encoding: "utf8",
    } as const;
    return JSON.parse(execFileSync(proxy, [process.execPath, "-p", "JSON.stringify(process.env)"], options));
  };

  test("sets the variables in both cases", () => {
    const found = variables();
    for (const name of ["http_proxy", "https_proxy", "all_proxy"]) {
      expect([found[name], found[name.toUpperCase()]]).toEqual([
        "http://127.0.0.1:1087",
        "http://127.0.0.1:1087",
      ]);
    }
    expect(variables({ NO_PROXY: "intranet" }).no_proxy).toBe("intranet");
  });

  test("takes the address from a variable, else from a file however it was saved", () => {
    const files = { ".config/pylair/proxy": "\uFEFFhttp://127.0.0.1:2\r\n" };
    expect(variables({}, files).https_proxy).toBe("http://127.0.0.1:2");
    expect(variables({ PROXY_URL: "http://127.0.0.1:3" }, files).https_proxy).toBe("http://127.0.0.1:3");
  });

  test("keeps the arguments and the exit status", () => {
    const args = ["a b", "", "*", "$HOME", "x=y", "'"];
    expect(execFileSync(proxy, ["printf", "[%s]", ...args], { encoding: "utf8" })).toBe(
      `[${args.join("][")}]`,
    );
    expect(spawnSync(proxy, ["sh", "-c", "exit 7"]).status).toBe(7);
    expect(spawnSync(proxy).status).toBe(2);
  });
});
