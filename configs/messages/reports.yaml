- en: '{file}, template: there is no file {path}. Give the Word file''s path from the folder of {file}.'
  zh: '{file}，template：找不到文件 {path}。请填写 Word 模板相对于 {file} 所在文件夹的路径。'
