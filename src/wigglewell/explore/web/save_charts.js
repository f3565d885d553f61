// Saves the `charts` as the browser has drawn them, side by side, under the file's `name`.
const pictures = charts.map((chart) => Bokeh.index.get_one(chart).export("png").canvas);
const sheet = document.createElement("canvas");
sheet.width = pictures.reduce((width, picture) => width + picture.width, 0);
sheet.height = Math.max(...pictures.map((picture) => picture.height));
const pen = sheet.getContext("2d");
pen.fillStyle = "white";
pen.fillRect(0, 0, sheet.width, sheet.height);
let left = 0;
for (const picture of pictures) {
  pen.drawImage(picture, left, 0);
  left += picture.width;
}
Object.assign(document.createElement("a"), { href: sheet.toDataURL("image/png"), download: name }).click();
