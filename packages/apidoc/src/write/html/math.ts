/** TeX as MathML, which browsers draw with no script, no font of ours and no network. */
import temml from "temml";

export function renderMath(tex: string, isBlock: boolean): string | undefined {
  // As in Sphinx, a formula of several lines is lined up at its `&`.
  const isAligned = isBlock && /&|\\\\/.test(tex.replace(/\\begin\{[\s\S]*\\end\{|\\&/g, ""));
  try {
    const source = isAligned ? `\\begin{aligned}${tex}\\end{aligned}` : tex;
    return temml.renderToString(source, { displayMode: isBlock, throwOnError: true, trust: false });
  } catch {
    return undefined;
  }
}
