apiVersion: apps/v1
kind: Deployment
metadata:
  name: pets-mock
spec:
  replicas: 3
  selector:
    matchLabels: { app: pets-mock }
  template:
    metadata:
      labels: { app: pets-mock }
    spec:
      containers:
        - name: mock
          image: pets-mock:1
          ports: [{ name: http, containerPort: 4010 }]
          readinessProbe:
            httpGet: { path: /__specmock/ready, port: http }
          livenessProbe:
            httpGet: { path: /__specmock/health, port: http }
          resources:
            requests: { cpu: 50m, memory: 96Mi }
            limits: { memory: 512Mi }
          securityContext: { runAsNonRoot: true, runAsUser: 1000, readOnlyRootFilesystem: true }
---
apiVersion: v1
kind: Service
metadata:
  name: pets-mock
spec:
  selector: { app: pets-mock }
  ports: [{ port: 80, targetPort: http }]
