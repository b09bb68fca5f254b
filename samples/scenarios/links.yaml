description: Follows a link that another scenario found. Run alone, this file brings that test along.
include: server.yaml
execution:
  before_all: [server]

scenes:
  link_leads_to_the_menu:
    depends_on: pages/home_page
    run: curl -sSf "http://127.0.0.1:$port/$link"
    expect: {stdout: {contains: tea}}
