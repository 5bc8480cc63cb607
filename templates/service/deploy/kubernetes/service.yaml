apiVersion: v1
kind: Service
metadata:
  name: {{{ json .name }}}
spec:
  selector:
    app.kubernetes.io/name: {{{ json .name }}}
  ports:
    - name: http
      port: {{{ template "http port" . }}}
      targetPort: http
      appProtocol: http
    - name: grpc
      port: {{{ .api.port }}}
      targetPort: grpc
      appProtocol: kubernetes.io/h2c
