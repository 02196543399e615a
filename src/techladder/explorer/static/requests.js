const GONE = "The explorer does not answer. Start it again with `techladder explore`, and reload this page.";
const refusal = (message) => ({problems: [{at: "", message}]});

// Whatever goes wrong comes back as `problems`. An aborted request gives null.
async function post(path, body, read, signal) {
  try {
    const headers = {"Content-Type": "application/json"};
    const reply = await fetch(path, {method: "POST", headers, body: JSON.stringify(body), signal});
    if (reply.headers.get("Content-Type") === "application/json") return await reply.json();
    return reply.ok ? await read(reply) : refusal(`The explorer failed: ${await reply.text()}`);
  } catch {
    return signal?.aborted ? null : refusal(GONE);
  }
}

export const ask = (path, body) => post(path, body);
export const fetchFile = (body) => post("download", body, async (reply) => ({file: await reply.blob()}));

// Slow work sends a line for each step. The last line is the answer.
export const watch = (path, body, signal, onProgress) => post(path, body, async (reply) => {
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  let last = {};
  for (let part; !(part = await reader.read()).done;) {
    text += part.value;
    last = JSON.parse(text.split("\n").at(-2) ?? "{}");
    if (last.progress) onProgress(last.progress);
  }
  return last.done || last.problems ? last : refusal(GONE);
}, signal);
