<template>
  <div class="split">
    <div class="editor">
      <div class="scroller"><slot /></div>
      <div class="bar row"><slot name="bar" /></div>
    </div>
    <div class="preview"><slot name="preview" /></div>
  </div>
</template>

<style scoped>
/* A form with its actions, and what it makes beside it. Where there is no room, that follows below. */
.split {
  display: grid;
  flex: 1;
  grid-template-columns: var(--split, minmax(0, 3fr) minmax(0, 2fr));
  min-height: 0;
}
.editor,
.preview {
  display: flex;
  flex-direction: column;
  min-height: 0;
}
.scroller {
  position: relative;
  display: flex;
  flex: 1;
  flex-direction: column;
  gap: 1.75rem;
  padding: 1.5rem var(--gutter) 2rem;
  overflow-y: auto;
}
.bar {
  padding: 0.75rem var(--gutter);
  border-top: 1px solid var(--line);
  background: var(--surface);
}
.preview {
  border-left: 1px solid var(--line);
  background: var(--sunken);
}
@media (width < 70rem) {
  .split {
    display: block;
    overflow-y: auto;
    scroll-padding-bottom: 5rem;
  }
  .scroller {
    overflow: visible;
  }
  .bar {
    position: sticky;
    bottom: 0;
  }
  .preview {
    height: 32rem;
    border-top: 1px solid var(--line);
    border-left: 0;
  }
}
</style>
