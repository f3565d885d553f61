// Ties this tab to its session on the server, so that a reload or a short break loses nothing.
const RETRY_MS = 2000;

export function render({ model, view }) {
  const address = new URL(location.href);
  address.searchParams.set("bokeh-session-id", model.session);
  history.replaceState(null, "", address);

  const banner = document.createElement("div");
  banner.className = "lost";
  banner.setAttribute("role", "alert");
  banner.hidden = true;
  banner.textContent =
    "The connection is lost, so the numbers no longer follow the controls. The page returns by itself once " +
    "wigglewell can be reached again. If you have stopped that, start it anew and open its new address.";

  async function retry() {
    const answer = await fetch(address).catch(() => null);
    if (answer?.ok) location.reload();
    else setTimeout(retry, RETRY_MS);
  }

  view.model.document.on_event("connection_lost", () => {
    banner.hidden = false;
    setTimeout(retry, RETRY_MS);
  });
  addEventListener("pagehide", () => model.send_msg("left"));
  model.send_msg("here");
  return banner;
}
