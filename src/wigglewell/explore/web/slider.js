// The browser's own slider, which has a name for a screen reader and works from the keyboard.
export function render({ model }) {
  const field = document.createElement("label");
  const shown = document.createElement("b");
  const input = document.createElement("input");
  field.className = "slider";
  input.type = "range";
  input.setAttribute("aria-label", model.label);
  field.append(`${model.label}: `, shown, input);

  function show() {
    const { value, step } = model;
    Object.assign(input, { min: Math.min(model.start, value), max: Math.max(model.end, value), step });
    input.value = value;
    shown.textContent = Number(value.toPrecision(4));
  }

  input.addEventListener("input", () => (model.value = Number(input.value)));
  model.on("value", show);
  show();
  return field;
}
