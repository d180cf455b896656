// The theme switch, the menu on a phone, the contents list that follows the reader, and search. Pages read well without any of it.
(() => {
  const THEME_KEY = "pylair-theme";
  const MAX_RESULTS = 40;
  const root = document.documentElement;
  const { index: indexAddress, home } = document.currentScript.dataset;

  // This runs before the page is drawn, so a stored theme never flashes the other one first.
  try {
    const stored = localStorage.getItem(THEME_KEY);
    if (stored) root.dataset.theme = stored;
  } catch {
    // Storage can be switched off.
  }

  function switchTheme() {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    root.dataset.theme = theme;
    try {
      if (theme === system) localStorage.removeItem(THEME_KEY);
      else localStorage.setItem(THEME_KEY, theme);
    } catch {
      // The choice then lasts for this page only.
    }
  }

  function setUpMenu() {
    const button = document.querySelector(".menu");
    const show = (isOpen) => {
      root.classList.toggle("has-menu", isOpen);
      button.setAttribute("aria-expanded", String(isOpen));
    };
    button.addEventListener("click", () => show(!root.classList.contains("has-menu")));
    document.querySelector(".drawer").addEventListener("click", () => show(false));
    const pages = document.querySelector(".pages");
    const current = pages.querySelector("[aria-current]");
    if (current) pages.scrollTop = current.offsetTop - pages.clientHeight / 2;
  }

  /** Marks the last heading that has passed the top of the window, and keeps its link in sight. */
  function followReader() {
    const outline = document.querySelector(".outline");
    const links = [...(outline?.querySelectorAll("a") ?? [])];
    const targets = links.map(({ hash }) => document.getElementById(decodeURIComponent(hash.slice(1))));
    let marked;
    const update = () => {
      const line = Number.parseFloat(getComputedStyle(root).scrollPaddingTop) + 8;
      // The last headings of a page may never reach the top, so there the one that was asked for counts.
      const isAtEnd = scrollY > 0 && scrollY + innerHeight >= root.scrollHeight - 1;
      const passed = targets.findLastIndex((target) => target.getBoundingClientRect().top <= line);
      const asked = targets.indexOf(document.querySelector(":target"));
      const link = links[isAtEnd ? (asked >= passed ? asked : links.length - 1) : passed];
      if (link === marked) return;
      marked?.removeAttribute("aria-current");
      link?.setAttribute("aria-current", "location");
      marked = link;
      const list = getComputedStyle(outline).position === "sticky" ? outline : outline.parentElement;
      const offset = link && link.getBoundingClientRect().top - list.getBoundingClientRect().top;
      if (offset < 0 || offset > list.clientHeight * 0.8) list.scrollTop += offset - list.clientHeight / 3;
    };
    if (links.length === 0) return;
    for (const event of ["scroll", "hashchange", "load"]) addEventListener(event, update, { passive: true });
  }

  /** Lower is better. It is undefined unless every word is in the name or the summary. */
  function rankOf([fullName, , , summary], words) {
    const name = fullName.toLowerCase();
    const last = name.slice(name.lastIndexOf(".") + 1);
    let rank = name.split(".").length + name.length / 1000;
    for (const word of words) {
      const fits = [
        `.${name}`.endsWith(`.${word}`),
        last.startsWith(word),
        last.includes(word),
        name.includes(word),
      ];
      const best = fits.indexOf(true);
      if (best < 0 && !summary.toLowerCase().includes(word)) return undefined;
      rank += 100 * (best < 0 ? fits.length : best);
    }
    return rank;
  }

  function element(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  function resultFor([name, kind, address, summary], index) {
    const link = Object.assign(element("a", ""), { id: `search-result-${index}`, role: "option" });
    link.href = new URL(address, new URL(home, location.href));
    link.append(element("code", name), element("small", kind), element("span", summary));
    return link;
  }

  function setUpSearch() {
    const input = document.querySelector(".search input");
    const list = document.querySelector("#search-results");
    let selected = 0;

    const show = (isOpen) => {
      list.hidden = !isOpen;
      input.setAttribute("aria-expanded", String(isOpen));
    };
    const select = (index) => {
      const links = list.querySelectorAll("a");
      selected = (index + links.length) % links.length;
      for (const link of links) link.setAttribute("aria-selected", String(link === links[selected]));
      links[selected]?.scrollIntoView({ block: "nearest" });
      input.setAttribute("aria-activedescendant", links[selected]?.id ?? "");
    };
    const update = () => {
      const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
      if (!window.searchIndex) return;
      const found = (words.length > 0 ? window.searchIndex : [])
        .map((row) => ({ row, rank: rankOf(row, words) }))
        .filter(({ rank }) => rank !== undefined)
        .sort((a, b) => a.rank - b.rank);
      const results = found.slice(0, MAX_RESULTS).map(({ row }, index) => resultFor(row, index));
      list.replaceChildren(...(results.length > 0 ? results : [element("p", "Nothing found.")]));
      show(words.length > 0);
      select(0);
    };

    // The index can be large, so it is loaded only when someone turns to the search.
    const script = Object.assign(element("script", ""), { src: indexAddress, onload: update });
    input.addEventListener("focus", () => document.head.append(script), { once: true });
    input.addEventListener("focus", update);
    input.addEventListener("input", update);
    input.addEventListener("keydown", (event) => {
      if (event.key === "ArrowDown" || event.key === "ArrowUp")
        select(selected + (event.key === "ArrowUp" ? -1 : 1));
      else if (event.key === "Enter") list.querySelector('[aria-selected="true"]')?.click();
      else if (event.key === "Escape") show(false);
      else return;
      event.preventDefault();
    });
    document.addEventListener("click", ({ target }) => target === input || show(false));
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      input.focus();
    });
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelector(".theme").addEventListener("click", switchTheme);
    setUpMenu();
    followReader();
    setUpSearch();
  });
})();
