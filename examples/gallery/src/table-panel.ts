import { connect } from './view.js';

export function setUpTablePanel(section: HTMLElement): void {
  const text = section.querySelector('textarea')!;
  const picker = section.querySelector<HTMLInputElement>('[type=file]')!;
  const link = section.querySelector('a')!;
  const field = (name: string): string => section.querySelector<HTMLInputElement>(`[name=${name}]`)!.value;
  const run = connect(section, 'table', (figure) => {
    URL.revokeObjectURL(link.href);
    link.hidden = !figure;
    if (figure) link.href = URL.createObjectURL(new Blob([figure.csv!], { type: 'text/csv' }));
  });

  // A file goes to the reader as bytes, so that it can detect the encoding.
  let bytes: Uint8Array | undefined;
  const update = (): void =>
    run(bytes ?? text.value, Number(field('count')), {
      dateOrder: field('dateOrder') || undefined,
      decimal: field('decimal') || undefined,
    });
  const load = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    bytes = new Uint8Array(await file.arrayBuffer());
    text.value = '';
    text.placeholder = `Showing ${file.name}`;
    update();
  };

  section.addEventListener('input', ({ target }) => {
    if (target === text) bytes = undefined;
    if (target === picker) void load(picker.files?.[0]);
    else update();
  });
  section.addEventListener('dragover', (event) => event.preventDefault());
  section.addEventListener('drop', (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void load(event.dataTransfer.files[0]);
  });
  update();
}
