FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY schemas schemas
COPY service service
RUN python -m venv /opt/keycomp \
    && /opt/keycomp/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home keycomp
COPY --from=build /opt/keycomp /opt/keycomp
# /tmp is all that it writes to: the counters behind /metrics.
ENV PATH=/opt/keycomp/bin:$PATH
USER 10001
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/health'); assert c.getresponse().status == 200"]
CMD ["keycomp", "serve", "--host", "0.0.0.0", "--port", "8000"]
