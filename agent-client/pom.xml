<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>mmq</groupId>
    <artifactId>mmq-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mmq-agent-client</artifactId>
  <description>The Agent interface, the learners and their connection to a server</description>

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
      <artifactId>mmq-networks</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty-shaded</artifactId>
    </dependency>
  </dependencies>
</project>
