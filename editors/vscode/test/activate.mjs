// Activates an unpacked .vsix against a stand-in for VS Code, and prints what it asked for: the
// server's command line, the tasks, and the page of the plot.
// Usage: node activate.mjs EXTENSION FILE SETTINGS.json
import Module, { createRequire } from "node:module";
import path from "node:path";

const [extension, file, settings] = process.argv.slice(2);
const seen = {};
const commands = {};
const panel = { webview: {}, onDidDispose() {} };
const ignore = () => ({});
const vscode = {
  commands: { registerCommand: (name, run) => (commands[name] = run) },
  tasks: { registerTaskProvider: (_, provider) => (seen.tasks = provider.provideTasks()) },
  window: {
    activeTextEditor: { document: { fileName: file } },
    createWebviewPanel: () => panel,
    showErrorMessage: (text) => (seen.error = text),
  },
  workspace: {
    workspaceFolders: [{ uri: { fsPath: path.dirname(file) } }],
    getConfiguration: () => ({ get: (name, fallback) => JSON.parse(settings)[name] ?? fallback }),
    createFileSystemWatcher: ignore,
    onDidSaveTextDocument: ignore,
    onDidChangeConfiguration: ignore,
  },
  ProcessExecution: function (program, flags) { this.command = [program, ...flags]; },
  Task: function (_definition, _scope, name, _source, { command }, matchers) {
    Object.assign(this, { name, command, matchers });
  },
  TaskScope: {}, TaskGroup: {}, ViewColumn: {},
};

// The client library derives classes from many of VS Code's.
const standIn = new Proxy(vscode, { get: (known, name) => known[name] ?? class {} });
const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? standIn : load(name, ...rest));

const require = createRequire(path.resolve(extension, "package.json"));
require("vscode-languageclient/node").LanguageClient = class {
  constructor(_name, server) { seen.server = [server.command, ...server.args]; }
  async start() {}
};
require(path.resolve(extension, require("./package.json").main)).activate({ subscriptions: [] });
await commands["partc.showPlot"]();
console.log(JSON.stringify({ ...seen, commands: Object.keys(commands), page: panel.webview.html }));
