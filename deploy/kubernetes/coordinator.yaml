# The coordinator and its address. It needs the secret "cmcrt"; see docs/deployment.md.
apiVersion: v1
kind: Service
metadata:
  name: cmcrt
spec:
  selector:
    app.kubernetes.io/name: cmcrt-coordinator
  ports:
    - {name: grpc, port: 7151, targetPort: grpc}
    - {name: metrics, port: 7153, targetPort: metrics}
---
# A StatefulSet needs a headless Service to name its pod. Clients dial "cmcrt", above, whose address
# stays the same when the pod is replaced.
apiVersion: v1
kind: Service
metadata:
  name: cmcrt-coordinator
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: cmcrt-coordinator
  ports:
    - {name: grpc, port: 7151, targetPort: grpc}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cmcrt-coordinator
spec:
  serviceName: cmcrt-coordinator
  replicas: 1  # A state folder has one coordinator.
  selector:
    matchLabels:
      app.kubernetes.io/name: cmcrt-coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: cmcrt-coordinator
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      containers:
        - name: coordinator
          image: cmcrt:0.3.0
          args:
            - coordinator
            - --listen=0.0.0.0:7151
            - --health-listen=0.0.0.0:7152  # Kubernetes' gRPC probes cannot use TLS.
            - --metrics-listen=0.0.0.0:7153
            - --state=/var/lib/cmcrt
            - --threads=0
            - --tls-cert=/etc/cmcrt/server.pem
            - --tls-key=/etc/cmcrt/server.key
            - --user-token-file=/etc/cmcrt/user.token
            - --worker-token-file=/etc/cmcrt/worker.token
          ports:
            - {name: grpc, containerPort: 7151}
            - {name: metrics, containerPort: 7153}
          # The port opens once every stored job has been read and checked.
          startupProbe: {grpc: {port: 7152}, periodSeconds: 2, failureThreshold: 300}
          readinessProbe: {grpc: {port: 7152}, timeoutSeconds: 5}
          livenessProbe: {grpc: {port: 7152}, timeoutSeconds: 5, failureThreshold: 6}
          resources:
            requests: {cpu: "1", memory: 6Gi}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true}
          volumeMounts:
            - {name: state, mountPath: /var/lib/cmcrt}
            - {name: credentials, mountPath: /etc/cmcrt, readOnly: true}
      volumes:
        - name: credentials
          secret:
            secretName: cmcrt
            items:
              - {key: server.pem, path: server.pem}
              - {key: server.key, path: server.key}
              - {key: user.token, path: user.token}
              - {key: worker.token, path: worker.token}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
