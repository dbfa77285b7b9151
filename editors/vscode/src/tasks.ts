// The tasks "partc: build" and "partc: check", for the file in the editor.
import * as vscode from "vscode";
import { flagsFor, program, setting, workingFolder } from "./settings";

interface Definition extends vscode.TaskDefinition {
  command: "build" | "check";
  flags?: string[];
}

function makeTask(definition: Definition, scope: vscode.Task["scope"]): vscode.Task {
  const { command, flags = [] } = definition;
  const output = command === "build" ? ["-o", setting("output")] : [];
  const execution = new vscode.ProcessExecution(
    program(),
    [command, "${file}", ...flagsFor(command), ...output, ...flags],
    { cwd: workingFolder() },
  );
  const task = new vscode.Task(
    definition, scope ?? vscode.TaskScope.Workspace, command, "partc", execution,
    ["$partc", "$partc-file"],
  );
  task.group = command === "build" ? vscode.TaskGroup.Build : vscode.TaskGroup.Test;
  return task;
}

export const taskProvider: vscode.TaskProvider = {
  provideTasks: () =>
    (["build", "check"] as const).map((command) => makeTask({ type: "partc", command }, undefined)),
  resolveTask: (task) => makeTask(task.definition as Definition, task.scope),
};
