// A file input that also takes a dropped file. Of a file that is too large, only the name is sent.
export function render({ model }) {
  const zone = document.createElement("label");
  const input = document.createElement("input");
  zone.className = "drop-zone";
  input.type = "file";
  zone.append(input, model.prompt);

  function send(file) {
    if (!file) return;
    if (file.size > model.largest) return model.send_msg({ name: file.name, content: null });
    const reader = new FileReader();
    reader.onload = () => model.send_msg({ name: file.name, content: reader.result.split(";base64,").pop() });
    reader.readAsDataURL(file);
  }

  input.addEventListener("change", () => {
    send(input.files[0]);
    input.value = ""; // so that the same file can be chosen again once it is corrected
  });
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("ready");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("ready"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("ready");
    send(event.dataTransfer.files[0]);
  });
  return zone;
}
