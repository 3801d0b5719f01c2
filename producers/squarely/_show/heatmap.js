// Tell the entry of a heat map that is under the pointer.
for (const image of document.querySelectorAll(".heatmap")) {
  const labels = JSON.parse(image.dataset.labels);
  const triangle = image.dataset.triangle.split(" ");
  const index = (offset, extent) => Math.max(0, Math.min(labels.length - 1, Math.floor((offset / extent) * labels.length)));
  const tell = (event) => {
    const box = image.getBoundingClientRect();
    const i = index(event.clientY - box.top, box.height);
    const j = index(event.clientX - box.left, box.width);
    const [high, low] = [Math.max(i, j), Math.min(i, j)];
    const value = triangle[(high * (high + 1)) / 2 + low];
    image.previousElementSibling.textContent = `row ${labels[i]}, column ${labels[j]}: ${value}`;
  };
  image.addEventListener("pointermove", tell);
  image.addEventListener("pointerdown", tell);
}
