// Starts the language server, and registers the tasks and commands.
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { redrawPlot, showPlot } from "./plot";
import { flagsFor, program, workingFolder } from "./settings";
import { taskProvider } from "./tasks";

const LANGUAGES = ["partc", "partc-machine", "partc-dialect", "gcode"];

let client: LanguageClient | undefined;
let lastRestart = Promise.resolve();

export async function deactivate(): Promise<void> {
  // A server that is still checking is ended when the time is up, which counts as a failure.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}

async function start(fileEvents: vscode.FileSystemWatcher): Promise<void> {
  await deactivate();
  client = new LanguageClient(
    "partc",
    { command: program(), args: ["lsp", ...flagsFor("lsp")], options: { cwd: workingFolder() } },
    {
      documentSelector: LANGUAGES.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      synchronize: { fileEvents },
      // The owner of the problem matchers too, so that a fault is listed once.
      diagnosticCollectionName: "partc",
    },
  );
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot start "${program()} lsp". Check the settings partc.program and partc.machine.`,
    );
  }
}

export function activate(context: vscode.ExtensionContext): void {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.{part,machine,dialect,csv}");
  const restart = () => (lastRestart = lastRestart.then(() => start(watcher)));
  context.subscriptions.push(
    watcher,
    vscode.commands.registerCommand("partc.showPlot", showPlot),
    vscode.commands.registerCommand("partc.restart", restart),
    vscode.tasks.registerTaskProvider("partc", taskProvider),
    vscode.workspace.onDidSaveTextDocument(redrawPlot),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("partc")) {
        void restart();
      }
    }),
  );
  void restart();
}
