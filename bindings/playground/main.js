// The playground: a file comes in, each change of the settings runs a job, and the result goes out.
import { byId, show } from "../../src/jobs/page/viewer.js";
import { SAMPLE_NAMES, sample } from "./assets.js";
import { follow, reset, settings } from "./controls.js";
import { commandLine, showFailure, showReport, showWorking } from "./outcome.js";
import { want } from "./runner.js";

/** @import {Answer, Settings, Source} from "./types.js" */

const samples = /** @type {HTMLSelectElement} */ (byId("sample"));
const picker = /** @type {HTMLInputElement} */ (byId("file"));
const download = /** @type {HTMLButtonElement} */ (byId("download"));
const link = document.createElement("a");

/** @type {Source | undefined} */
let source;
/** The file that the viewer shows. @type {Source | undefined} */
let viewed;

/** @returns {void} */
function update() {
  if (!source) return;
  const job = { source, settings: settings() };
  download.disabled = true;
  showWorking(source.name);
  want({ ...job, deliver: (answer) => present(job.source, job.settings, answer) });
}

/** @param {Source} input @param {Settings} chosen @param {Answer} answer @returns {void} */
function present(input, chosen, answer) {
  if ("error" in answer) return showFailure(input.name, answer.error);
  const output = `${input.name.replace(/\.[^.]*$/, "")}.bezfit.${chosen.options.to ?? "svg"}`;
  showReport(answer.report, commandLine(input.name, output, chosen));
  follow(answer);
  show(JSON.parse(answer.view), viewed === input);
  viewed = input;

  URL.revokeObjectURL(link.href);
  // As mere bytes the file can only be saved. A browser would open an SVG file, and run its scripts.
  link.href = URL.createObjectURL(new Blob([answer.data], { type: "application/octet-stream" }));
  link.download = output;
  download.disabled = false;
}

/** @param {Source} chosen @returns {void} */
function open(chosen) {
  source = chosen;
  reset(source);
  update();
}

/** @param {File | undefined} file @returns {Promise<void>} */
async function openFile(file) {
  if (!file) return;
  samples.value = "";
  try {
    open({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
  } catch {
    want(undefined);
    source = undefined;
    download.disabled = true;
    showFailure(file.name, "the browser cannot read it; is it a folder?");
  }
}

byId("controls").addEventListener("input", update);
byId("open").onclick = () => picker.click();
download.onclick = () => link.click();
samples.onchange = () => open(sample(samples.value));
picker.onchange = () => {
  openFile(picker.files?.[0]);
  // So that the same file can be chosen again, once it has been edited.
  picker.value = "";
};

// Left to the browser, a dropped file would replace the page, and run.
window.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
};
window.ondragleave = () => document.body.classList.remove("dropping");
window.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  openFile(event.dataTransfer?.files[0]);
};
document.onpaste = (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const file = /<svg[\s>]/.test(text) ? new File([text], "pasted.svg") : event.clipboardData?.files[0];
  if (!file) return;
  event.preventDefault();
  openFile(file);
};

samples.append(...SAMPLE_NAMES.map((name) => new Option(name)));
samples.value = SAMPLE_NAMES[0];
open(sample(samples.value));
