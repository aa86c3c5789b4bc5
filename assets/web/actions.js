// Streamlit's HTML cannot hold scripts, so clicks on its buttons are heard here and handed to the page.
export default function ({ setTriggerValue }) {
  const report = (event) => {
    const source = event.target.closest?.("[data-perp-action]");
    if (source) setTriggerValue("action", source.dataset.perpAction);
  };
  document.addEventListener("click", report);
  return () => document.removeEventListener("click", report);
}
