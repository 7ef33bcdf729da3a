from minority_game.cli import main

main()
