/** Draws a terminal's screen, as `tmux capture-pane -e` prints it. Each character must be one cell wide. */

const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [9, 18, 10];
/** Those of Neovim's default colours, so that shells and editors look alike. */
const [FOREGROUND, BACKGROUND] = ["#e0e2ea", "#14161b"];
const BASIC = ["#4f5258", "#ffc0b9", "#b3f6c0", "#fce094", "#a6dbff", "#ffcaff", "#8cf8f7", FOREGROUND];

interface Style {
  color?: string;
  background?: string;
  isBold?: boolean;
  isDim?: boolean;
  isUnderlined?: boolean;
  isReversed?: boolean;
}

const FLAGS: Readonly<Record<number, Style>> = {
  1: { isBold: true },
  2: { isDim: true },
  4: { isUnderlined: true },
  7: { isReversed: true },
  39: { color: undefined },
  49: { background: undefined },
};

/** The style after one escape sequence, given by its numbers. tmux turns a flag off by starting afresh. */
function restyled(before: Style, numbers: string): Style {
  const codes = numbers.split(";").map((code) => Number.parseInt(code, 10) || 0);
  let style = before;
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    if (code === 38 || code === 48 || code === 58) {
      if (codes.shift() !== 2) throw new Error(`Only 24-bit and basic colours are drawn, not ${numbers}`);
      const color = `#${Buffer.from(codes.splice(0, 3)).toString("hex")}`;
      if (code !== 58) style = { ...style, [code === 38 ? "color" : "background"]: color };
    } else if (code === 0) style = {};
    else if (/^[39][0-7]$/.test(String(code))) style = { ...style, color: BASIC[code % 10] };
    else style = { ...style, ...FLAGS[code] };
  }
  return style;
}

function drawRun(text: string, style: Style, row: number, column: number): { box: string; words: string } {
  const [color, background] = style.isReversed
    ? [style.background ?? BACKGROUND, style.color ?? FOREGROUND]
    : [style.color ?? FOREGROUND, style.background ?? BACKGROUND];
  const [x, y] = [column * CELL_WIDTH, row * CELL_HEIGHT];
  const box =
    background === BACKGROUND
      ? ""
      : `<path d="M${x} ${y}h${text.length * CELL_WIDTH}v${CELL_HEIGHT}H${x}z" fill="${background}"/>`;
  const shown = text.trim();
  if (shown === "") return { box, words: "" };
  // The length keeps the columns in line, whichever font the reader has.
  const attributes = [
    `x="${x + text.indexOf(shown) * CELL_WIDTH}" y="${y + 14}" textLength="${shown.length * CELL_WIDTH}"`,
    color !== FOREGROUND && `fill="${color}"`,
    style.isBold && 'font-weight="bold"',
    style.isDim && 'opacity=".7"',
    style.isUnderlined && 'text-decoration="underline"',
  ];
  const escaped = shown.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  // Browsers differ on how to keep runs of plain spaces.
  return {
    box,
    words: `<text ${attributes.filter(Boolean).join(" ")}>${escaped.replaceAll(" ", "\u00a0")}</text>`,
  };
}

export function screenToSvg(title: string, screen: string, columns: number): string {
  let style: Style = {};
  const rows = screen.trimEnd().split("\n");
  const drawn = rows.map((line, row) => {
    let column = 0;
    const runs = line.split("\x1b[").map((part, index) => {
      const end = index === 0 ? -1 : part.indexOf("m");
      if (index > 0) style = restyled(style, part.slice(0, end));
      const text = part.slice(end + 1);
      column += text.length;
      return drawRun(text, style, row, column - text.length);
    });
    return [...runs.map(({ box }) => box), ...runs.map(({ words }) => words)].join("");
  });
  const [width, height] = [columns * CELL_WIDTH + 2 * MARGIN, rows.length * CELL_HEIGHT + 2 * MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" rx="6" fill="${BACKGROUND}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" fill="${FOREGROUND}" font-size="15" font-family="Menlo, 'DejaVu Sans Mono', Consolas, monospace">`,
    ...drawn.filter((row) => row !== ""),
    "</g></svg>\n",
  ].join("\n");
}
