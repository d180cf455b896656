# shellcheck shell=sh
# Each input line lists the process groups that pylair has running. The input ends when pylair does,
# even by SIGKILL, and whatever the last line named is then killed.
running=
while read -r line; do
  running=$line
done
for group in $running; do
  kill -s KILL -- "-$group"
done
