name: Object
description: "Stays text: */ <script>alert(1)</script> {{{ .name }}}\n| second line"
fields:
  - { name: class, type: string, is_key: true, pattern: "^[A-Z]{2}-\\d{4}(/\\pL+)?$" }
  - { name: from, type: string, required: true, min: 300, description: "a | b */" }
  - {
      name: email,
      type: string,
      required: true,
      unique: true,
      pattern: "^[[:alpha:]]+@(?:\\w+\\.)+(com|org)$",
    }
  - { name: count, type: uint64, required: true, min: 1000 }
  - { name: ratio, type: float, max: 1 }
  - { name: blob, type: bytes }
  - { name: any, type: json }
  - name: parts
    type: object
    is_list: true
    required: true
    fields:
      - { name: code, type: string, required: true, pattern: "(?i)^x.y$" }
