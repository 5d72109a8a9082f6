// Finding a site by its id or name, with the keyboard or the pointer.

const MOST_MATCHES = 12;

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = sites.map((site) => ({
  site,
  id: folded(site.site_id),
  text: folded(`${site.site_id} ${site.name}`),
}));

// The very id comes first, so that 2.1 is never taken for 2.10.
function matchingSites(query) {
  const wanted = folded(query.trim());
  const words = wanted.split(/\s+/);
  const rank = ({ site, id }) =>
    site.site_id === query.trim() ? 0 : id === wanted ? 1 : id.startsWith(wanted) ? 2 : 3;
  const matches = searchable.filter(({ text }) => words.every((word) => text.includes(word)));
  return matches.sort((a, b) => rank(a) - rank(b)).map(({ site }) => site);
}

function startSearch() {
  const [box, list] = [byId("search"), byId("matches")];
  let [matches, active] = [[], 0];

  const setOpen = (open) => {
    list.hidden = !open;
    box.setAttribute("aria-expanded", open);
    if (open && matches.length) box.setAttribute("aria-activedescendant", `match-${active}`);
    else box.removeAttribute("aria-activedescendant");
  };
  const choose = (site) => {
    box.value = "";
    setOpen(false);
    go(address("site", site.site_id));
  };
  const entry = (site, at) =>
    element(
      "li",
      {
        id: `match-${at}`,
        role: "option",
        "aria-selected": String(at === active),
        click: () => choose(site),
      },
      element("b", {}, site.site_id),
      ` ${site.name}`,
      !site.design && " (left out)",
    );
  const show = () => {
    const more = matches.length - MOST_MATCHES;
    const ending = !matches.length
      ? "No site matches."
      : more > 0 && `And ${formatCount(more)} more: keep typing.`;
    const last = ending && element("li", { role: "option", "aria-disabled": "true", class: "quiet" }, ending);
    fill(list, matches.slice(0, MOST_MATCHES).map(entry), last);
    setOpen(box.value.trim() !== "");
  };

  box.addEventListener("input", () => {
    [matches, active] = [matchingSites(box.value), 0];
    show();
  });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const shown = Math.min(matches.length, MOST_MATCHES);
    if (event.key === "Escape") setOpen(false);
    if (event.key === "Enter" && !list.hidden && shown) choose(matches[active]);
    if (step && shown) {
      event.preventDefault();
      active = (active + step + shown) % shown;
      show();
    }
  });
  box.addEventListener("blur", () => setOpen(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the blur would hide the list before the click
}
