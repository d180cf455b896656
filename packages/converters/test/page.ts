import MarkdownIt from "markdown-it";

// HTML is on and every link is allowed, so whatever a careless client would make live shows up.
const markdown = MarkdownIt({ html: true });
markdown.validateLink = () => true;

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&amp;": "&" };
const decode = (html) => html.replace(/&(lt|gt|quot|amp);/g, (entity) => ENTITIES[entity]);
const textOf = (html) => decode(html.replace(/<[^>]*>/g, ""));
const contentsOf = (html, tag) =>
  [...html.matchAll(new RegExp(`<${tag}\\b[^>]*>(.*?)</${tag}>`, "gs"))].map((match) => textOf(match[1]));

/** What a CommonMark client shows for some Markdown. */
export function render(source) {
  const html = markdown.render(source);
  return {
    html,
    text: textOf(html).replace(/\s+/g, " ").trim(),
    prose: textOf(html.replace(/<code\b.*?<\/code>/gs, " ")),
    code: contentsOf(html, "code"),
    pre: contentsOf(html, "pre"),
    tags: [...html.matchAll(/<(\w+)/g)].map((match) => match[1]),
    links: [...html.matchAll(/href="([^"]*)"/g)].map((match) => decode(match[1])),
  };
}
