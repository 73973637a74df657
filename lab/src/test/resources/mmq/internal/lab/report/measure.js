// Tells the page around this one what sticks out of its card, or of the viewport.
{
  for (const details of document.querySelectorAll("details")) details.open = true;
  const right = (element) => element.getBoundingClientRect().right;
  const over = [...document.querySelectorAll(".card :is(table, td, figure, figure > svg, p, button, select)")]
    .filter((element) => right(element) > right(element.closest(".card")))
    .map((element) => element.tagName);
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) over.push("page");
  const figures = document.querySelectorAll("#across figure > svg").length;
  parent.postMessage(`AT ${innerWidth}: ${figures} figures, over: ${over.join(" ") || "none"} END`, "*");
}
