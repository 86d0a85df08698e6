# Add to .gitlab-ci.yml, and set the CI variable TENSIO_REPOSITORY to the address that you cloned
# tensio from.
surface-tension:
  image: rust:latest
  script:
    - cargo install --locked --git "$TENSIO_REPOSITORY" tensio
    - cc water.c -lm -o water
    - tensio conform water --format junit --out conformance -- ./water > junit.xml
  artifacts:
    when: always
    paths: [conformance/]
    reports:
      junit: junit.xml
