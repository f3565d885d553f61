// A checkbox inside its label, so that its words can be clicked.
export function render({ model }) {
  const field = document.createElement("label");
  const input = document.createElement("input");
  field.className = "checkbox";
  input.type = "checkbox";
  input.checked = model.value;
  field.append(input, model.label);
  input.addEventListener("change", () => (model.value = input.checked));
  model.on("value", () => (input.checked = model.value));
  return field;
}
