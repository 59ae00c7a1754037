// Calls to the server: see routes.py.

export const NO_ANSWER = "The server does not answer.";
export const server = { address: null }; // it changes with Streamlit's session

// The server understood, and said no. Trying again would not help.
export class Refusal extends Error {}
export class SessionEnded extends Error {}

export async function call(action, message = {}, file = "") {
  const url = location.pathname.replace(/\/?$/, "/") + server.address + action;
  const body = new Blob([JSON.stringify(message), "\n", file]);
  const response = await fetch(url, { method: "POST", body }).catch(() => null);
  if (response?.ok) return response;
  const reason = await response?.json().catch(() => null);
  if (reason?.message && response.status !== 404) throw new Refusal(reason.message);
  throw new (reason?.message ? SessionEnded : Error)(NO_ANSWER);
}
