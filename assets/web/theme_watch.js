// Streamlit does not rerun when the theme changes, so figures would keep the other theme's colours.
export default function ({ data, setTriggerValue }) {
  const app = document.querySelector('[data-testid="stApp"]');
  const check = () => {
    const dark = getComputedStyle(app).colorScheme === "dark";
    if (dark !== data.dark) setTriggerValue("theme", dark ? "dark" : "light");
  };
  const observer = new MutationObserver(check);
  observer.observe(app, { attributeFilter: ["class"] });
  check();
  return () => observer.disconnect();
}
