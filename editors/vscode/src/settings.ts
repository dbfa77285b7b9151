// The user's settings, as the command line of partc.
import * as path from "node:path";
import * as vscode from "vscode";

const FLAGS = { dialect: "-d", machine: "-m", from: "-f" };

export function setting(name: string): string {
  return vscode.workspace.getConfiguration("partc").get(name, "");
}

/** Where partc runs, so that a relative path in a setting has one meaning. */
export function workingFolder(): string | undefined {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
}

export function program(): string {
  const name = setting("program") || "partc";
  return path.basename(name) === name ? name : path.resolve(workingFolder() ?? "", name);
}

/** A program is drawn as it stands, and not as it would be written for the dialect. */
export function flagsFor(command: string, isProgram = false): string[] {
  return Object.entries(FLAGS)
    .filter(([name]) => setting(name) && !(name === "from" && command === "build"))
    .filter(([name]) => !(name === "dialect" && isProgram))
    .flatMap(([name, flag]) => [flag, setting(name)]);
}
