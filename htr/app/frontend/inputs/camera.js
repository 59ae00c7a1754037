// The camera, for one photo or for live reading.

import { button, component, html, svg, wordBox } from "../shared.js";

const LIVE_SIDE = 800;
const PATIENCE = 30_000; // milliseconds, after which a frame is taken to be lost
const SHORTEST_TURN = 66; // milliseconds: a faster reading would only warm the machine
const NO_ANSWER = "The server does not answer.";
const PROBLEMS = {
  NotAllowedError: "The browser does not let this page use the camera: allow it, and try again.",
  NotFoundError: "No camera was found.",
  TypeError: "Browsers offer the camera only on localhost or over HTTPS.",
};

const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

function snapshot(video, longest, quality) {
  const scale = Math.min(1, longest / Math.max(video.videoWidth, video.videoHeight));
  const [width, height] = [video.videoWidth, video.videoHeight].map((n) => Math.round(n * scale));
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).drawImage(video, 0, 0, width, height);
  return canvas.toDataURL("image/jpeg", quality);
}

async function readFrame(video, feed) {
  const image = atob(snapshot(video, LIVE_SIDE, 0.8).split(",")[1]);
  const response = await fetch(location.pathname.replace(/\/?$/, "/") + feed, {
    method: "POST",
    body: Uint8Array.from(image, (byte) => byte.charCodeAt(0)),
    signal: AbortSignal.timeout(PATIENCE),
  });
  return response.json();
}

function caption({ box: [x, y, , height], text }, frameHeight) {
  const size = Math.min(Math.max(0.5 * height, frameHeight / 30), frameHeight / 12);
  return svg("text", { x, y: Math.max(y - 0.25 * size, size), "font-size": size }, text);
}

export default component((root, send, closed) => {
  const video = Object.assign(html("video"), { autoplay: true, muted: true, playsInline: true });
  const overlay = svg("svg");
  const stage = html("div", { class: "stage" }, video, overlay);
  const note = html("span", { class: "note", role: "status" });
  const shoot = button("Take photo", () => send("shot", snapshot(video, 4096, 0.92)));
  const retry = button("Try again", start);
  const reading = html("p", { class: "reading" });
  root.append(stage, html("div", { class: "tools" }, note, retry, shoot), reading);
  let feed, stream;
  let answers = []; // the times of the last few

  async function start() {
    retry.hidden = shoot.disabled = true;
    note.textContent = "Starting the camera…";
    try {
      const wishes = { facingMode: "environment", width: { ideal: 1920 } };
      stream = video.srcObject = await navigator.mediaDevices.getUserMedia({ video: wishes });
      if (closed.aborted) close();
    } catch (error) {
      note.textContent = PROBLEMS[error.name] ?? "The camera does not start: is it in use?";
      retry.hidden = false;
    }
  }

  video.onresize = () => stage.style.setProperty("--aspect", video.videoWidth / video.videoHeight);
  video.onloadeddata = () => {
    note.textContent = "Hold the writing up to the camera.";
    shoot.disabled = false;
  };

  // Only one frame is ever on its way, so a slow server drops frames and never falls behind.
  async function keepReading() {
    while (!closed.aborted) {
      const turn = pause(SHORTEST_TURN);
      if (feed && video.videoWidth && !document.hidden) {
        const answer = await readFrame(video, feed).catch(() => ({ message: NO_ANSWER }));
        if (feed) show(answer);
        if (!answer.size) await pause(1000);
      }
      await turn;
    }
  }

  function show({ size = [1, 1], words = [], text = "", message }) {
    overlay.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    overlay.replaceChildren(...words.flatMap((word) => [wordBox(word), caption(word, size[1])]));
    reading.textContent = text;
    root.dataset.answers = Number(root.dataset.answers ?? 0) + 1;
    answers = [...answers.slice(-9), performance.now()];
    const rate = (1000 * (answers.length - 1)) / (answers.at(-1) - answers[0]);
    note.textContent = message || (rate ? `${rate.toFixed(1)} frames a second` : "");
  }

  function close() {
    for (const track of stream?.getTracks() ?? []) track.stop();
  }

  closed.onabort = close;
  start();
  keepReading();
  return {
    update(data) {
      feed = data.feed;
      shoot.hidden = Boolean(feed);
      overlay.style.display = reading.style.display = feed ? "" : "none";
    },
  };
});
