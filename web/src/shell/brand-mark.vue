<template>
  <span class="brand row"><img src="./logo.svg" alt="" width="22" height="22">Diecast</span>
</template>

<style scoped>
.brand {
  font-size: var(--text-lg);
  font-weight: 660;
  letter-spacing: -0.025em;
}
</style>
