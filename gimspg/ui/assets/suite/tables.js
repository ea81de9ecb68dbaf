// A Streamlit component: the suite's tables. A click on a row opens its race without a reload,
// which would lose the visitor's upload.

/** @param {Component} component */
export function render({ parentElement, data, setTriggerValue }) {
  /** @type {HTMLElement & {shown?: string}} */
  const node =
    parentElement.querySelector(".gp-suite") ??
    parentElement.appendChild(Object.assign(document.createElement("div"), { className: "gp-suite" }));
  // The server has escaped every name and message in it.
  if (node.shown !== data.html) node.innerHTML = node.shown = data.html;
  node.onclick = (event) => {
    const link = /** @type {Element} */ (event.target).closest("tr")?.querySelector("a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    setTriggerValue("opened", link.textContent);
    node.closest("[data-testid=stMain]")?.scrollTo(0, 0);
  };
}

/** @param {Component} component */
export function remove({ parentElement }) {
  parentElement.querySelector(".gp-suite")?.remove();
}
