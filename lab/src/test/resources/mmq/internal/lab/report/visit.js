// Uses the page as a reader would, and replaces it with what was seen.
(async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const one = (selector) => document.querySelector(selector);
  const until = async (done) => {
    while (!done()) await new Promise((resolve) => setTimeout(resolve, 20));
  };
  const download = async (button) => {
    let blob;
    URL.createObjectURL = (saved) => ((blob = saved), "#");
    HTMLAnchorElement.prototype.click = () => {};
    button.click();
    return blob.text();
  };
  const paths = () =>
    ["band", "mean", "partial", "seed"].map((kind) => all(`.returns path.${kind}`).length).join(" ");
  const seen = {};
  try {
    seen.learners = all("#table tbody td:first-of-type").map((cell) => cell.textContent).join("\n");
    seen.notes = one("#notes summary").textContent;
    seen.paths = paths();
    one("#show-seeds").click();
    seen.pathsWithSeeds = paths();
    seen.svg = await download(one(".returns button"));
    one(".returns .legend g").dispatchEvent(new Event("click"));
    seen.pathsAfterHiding = paths();
    seen.coverage = all(".coverage path.mean").length;
    seen.latex = await download(one("#save-latex"));
    seen.markdown = await download(one("#save-markdown"));

    const box = one(".returns svg").getBoundingClientRect();
    const pointer = { clientX: box.right - 20, clientY: box.top + 50 };
    one(".returns svg").dispatchEvent(new PointerEvent("pointermove", pointer));
    seen.tip = one(".returns .tip").textContent;

    const slider = one(".player input");
    slider.value = 1;
    slider.dispatchEvent(new Event("input"));
    seen.afterSliding = `${one(".bodies line").getAttribute("x1")} ${one(".player p").textContent}`;
    one(".player button").click();
    await until(() => one(".player button").textContent === "Play");
    seen.afterPlaying = one(".player p").textContent;

    seen.injected = all("img, b").length;
    seen.fetched = performance.getEntriesByType("resource").length;
    seen.drawsNaN = all("svg *").some((element) => element.outerHTML.includes("NaN"));
  } catch (error) {
    seen.error = error.stack;
  }
  document.documentElement.textContent = `SEEN ${encodeURIComponent(JSON.stringify(seen))} END`;
})();
