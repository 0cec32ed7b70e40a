# Workers have no port, disk or probe: one that hangs only has its batches done by the others.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cmcrt-worker
spec:
  replicas: 4
  selector:
    matchLabels:
      app.kubernetes.io/name: cmcrt-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: cmcrt-worker
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      containers:
        - name: worker
          image: cmcrt:0.3.0
          args:
            - worker
            - --server=cmcrt:7151
            - --tls-ca=/etc/cmcrt/ca.pem
            - --token-file=/etc/cmcrt/worker.token
          # The CPU limit sets the number of threads. Each takes at most about 1.5 GB, and
          # `cmcrt plan` shows how much for a given job.
          resources:
            requests: {cpu: "4", memory: 6400Mi}
            limits: {cpu: "4", memory: 6400Mi}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true}
          volumeMounts:
            - {name: credentials, mountPath: /etc/cmcrt, readOnly: true}
      volumes:
        - name: credentials
          secret:
            secretName: cmcrt
            items:
              - {key: ca.pem, path: ca.pem}
              - {key: worker.token, path: worker.token}
