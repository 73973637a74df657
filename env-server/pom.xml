<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>mmq</groupId>
    <artifactId>mmq-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mmq-env-server</artifactId>
  <description>Tasks, matches and the gRPC server</description>

  <dependencies>
    <dependency>
      <groupId>mmq</groupId>
      <artifactId>mmq-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>mmq</groupId>
      <artifactId>mmq-proto</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>mmq</groupId>
      <artifactId>mmq-mujoco</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty-shaded</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-services</artifactId>
    </dependency>
  </dependencies>
</project>
