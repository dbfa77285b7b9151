// Shows the report of `partc plot` beside a file, and draws it again when the file is saved.
import { execFile } from "node:child_process";
import * as files from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { flagsFor, program, workingFolder } from "./settings";

interface Plot {
  panel: vscode.WebviewPanel;
  drawing?: AbortController;
}

const plots = new Map<string, Plot>();

function failurePage(failure: unknown): string {
  const { stderr, message } = failure as { stderr?: string; message: string };
  const text = (stderr || message).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!DOCTYPE html><meta charset="utf-8"><pre>${text}</pre>`;
}

async function reportPage(file: string, signal: AbortSignal): Promise<string> {
  const folder = await files.mkdtemp(path.join(os.tmpdir(), "partc-"));
  const page = path.join(folder, "report.html");
  const flags = flagsFor("plot", path.extname(file).toLowerCase() !== ".part");
  try {
    await promisify(execFile)(program(), ["plot", file, ...flags, "-o", page], {
      cwd: workingFolder(),
      signal,
    });
    return await files.readFile(page, "utf8");
  } catch (failure) {
    return failurePage(failure);
  } finally {
    await files.rm(folder, { recursive: true, force: true });
  }
}

export async function redrawPlot(document: vscode.TextDocument): Promise<void> {
  const plot = plots.get(document.fileName);
  if (!plot) {
    return;
  }
  plot.drawing?.abort();
  const { signal } = (plot.drawing = new AbortController());
  const page = await reportPage(document.fileName, signal);
  if (!signal.aborted) {
    plot.panel.webview.html = page;
  }
}

export async function showPlot(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || document.isUntitled || (document.isDirty && !(await document.save()))) {
    void vscode.window.showErrorMessage("Open a saved part or program to plot it.");
    return;
  }
  const file = document.fileName;
  const shown = plots.get(file);
  if (shown) {
    shown.panel.reveal(undefined, true);
  } else {
    const panel = vscode.window.createWebviewPanel(
      "partc.plot",
      `Plot of ${path.basename(file)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [] },
    );
    plots.set(file, { panel });
    panel.onDidDispose(() => {
      plots.get(file)?.drawing?.abort();
      plots.delete(file);
    });
  }
  await redrawPlot(document);
}
