// Prints the tokens of standard input with their innermost scopes, as VS Code's engine finds them.
// Usage: node scopes.mjs GRAMMAR.json
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma) });
const grammar = await registry.addGrammar(JSON.parse(readFileSync(process.argv[2], "utf8")));
const tokens = readFileSync(0, "utf8").split("\n").flatMap((line) =>
  grammar.tokenizeLine(line, null).tokens.map((token) =>
    [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]));
console.log(JSON.stringify(tokens));
