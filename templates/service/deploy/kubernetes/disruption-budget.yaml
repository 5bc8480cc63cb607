apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{{ json .name }}}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: {{{ json .name }}}
