// Tabs that the arrow keys, Home and End move between.
export function render({ model }) {
  const bar = document.createElement("div");
  bar.setAttribute("role", "tablist");
  const tabs = model.titles.map((title, index) => {
    const tab = document.createElement("button");
    tab.setAttribute("role", "tab");
    tab.textContent = title;
    tab.addEventListener("click", () => (model.active = index));
    tab.addEventListener("keydown", (event) => {
      const wanted = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (wanted === undefined) return;
      event.preventDefault();
      model.active = (wanted + tabs.length) % tabs.length;
      tabs[model.active].focus();
    });
    return tab;
  });

  function show() {
    tabs.forEach((tab, index) => tab.setAttribute("aria-selected", index === model.active));
  }

  model.on("active", show);
  show();
  bar.append(...tabs);
  return bar;
}
