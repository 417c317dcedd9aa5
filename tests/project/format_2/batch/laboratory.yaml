format: 1
name: {en: Simulated laboratory, zh: 模拟实验室}
template: none
