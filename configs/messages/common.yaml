- en: 'Use one of: {words}.'
  zh: 可选值：{words}。
- en: Did you mean "{word}"?
  zh: 是否应为“{word}”？
- en: '{kind}; --lang en shows the details'
  zh: '{kind}，加 --lang en 可查看详情'
- en: another program has the file open
  zh: 文件正被其他程序占用
- en: there is no such file or folder
  zh: 文件或文件夹不存在
- en: access is denied
  zh: 没有访问权限
- en: the name is taken
  zh: 该名称已被占用
- en: this is a folder
  zh: 这是一个文件夹
- en: part of the path is not a folder
  zh: 路径中有一级不是文件夹
- en: the folder is not empty
  zh: 文件夹不为空
- en: the name is too long
  zh: 名称过长
- en: the name or the request is not valid
  zh: 名称或请求无效
- en: the disk is full
  zh: 磁盘已满
- en: the disk is read-only
  zh: 磁盘为只读
- en: the disk cannot be read or written
  zh: 磁盘读写出错
- en: too many files are open
  zh: 打开的文件过多
- en: the port is in use
  zh: 端口已被占用
- en: the connection was refused
  zh: 连接被拒绝
- en: there was no answer in time
  zh: 等待响应超时
- en: the network cannot be reached
  zh: 网络不可达
