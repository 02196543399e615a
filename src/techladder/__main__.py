from techladder.cli import main

main()
