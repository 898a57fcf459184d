export function download(name: string, contents: Blob): void {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(contents) });
  link.click();
  setTimeout(() => { URL.revokeObjectURL(link.href); }, 60_000);
}

export function downloadCanvas(name: string, canvas: HTMLCanvasElement): void {
  canvas.toBlob(picture => { if (picture) { download(`${name}.png`, picture); } });
}
