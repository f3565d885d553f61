// Ties this tab to its state on the server, so that a reload or a break of the connection loses nothing.
const RETRY_MS = 2000;

export function render({ model, view }) {
  const banner = document.createElement("div");
  banner.className = "lost";
  banner.setAttribute("role", "alert");
  banner.hidden = true;
  banner.textContent =
    "The connection is lost, so the numbers no longer follow the controls. The page returns by itself once " +
    "wigglewell can be reached again. If you have stopped that, start it anew and open its new address.";

  async function retry() {
    const answer = await fetch(location.href).catch(() => null);
    if (answer?.ok) location.reload();
    else setTimeout(retry, RETRY_MS);
  }

  view.model.document.on_event("connection_lost", () => {
    banner.hidden = false;
    setTimeout(retry, RETRY_MS);
  });

  // A file that misses its zone would otherwise replace the page.
  for (const kind of ["dragover", "drop"]) {
    addEventListener(kind, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  }

  // A duplicated tab copies this storage while its original is open, and a reloaded one finds it closed.
  addEventListener("pagehide", () => {
    sessionStorage.removeItem("open");
    model.send_msg("left");
  });
  model.on("tab", () => sessionStorage.setItem("tab", model.tab));
  model.send_msg({ tab: sessionStorage.getItem("tab"), is_a_copy: sessionStorage.getItem("open") !== null });
  sessionStorage.setItem("open", "");
  return banner;
}
