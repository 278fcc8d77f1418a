from werdykt.cli import main

main()
